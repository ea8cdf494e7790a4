"""One class for each call type of SRS table 9-1. Every instance is valid and can be formatted."""

import re
from dataclasses import dataclass, field
from typing import ClassVar

MAX_DIGITS = 15  # SRS 9.1.3; access prefixes do not count


class InvalidNumber(ValueError):
    """`position` counts digits from 1. It is one past the end when digits are missing."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


@dataclass(frozen=True, slots=True)
class Number:
    international_code: str = field(default="", kw_only=True)

    # The fields in the order of their digits, each with its pattern.
    _layout: ClassVar[dict[str, str]] = {}
    _call_type: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for name, pattern in {"international_code": r"(\d{3})?", **self._layout}.items():
            if not re.fullmatch(pattern, value := getattr(self, name), re.ASCII):
                what = f"{type(self).__name__}.{name}"
                raise InvalidNumber(f"{what} must match {pattern}, but is {value!r}.")

    @property
    def call_type(self) -> str:
        return self._call_type

    @property
    def national(self) -> str:
        """The National EIRENE Number (SRS 9.5.3)."""
        return self.call_type + "".join(getattr(self, name) for name in self._layout)


@dataclass(frozen=True, slots=True)
class Train(Number):
    number: str  # filled to five digits (table 9-2)
    function: str = "01"

    _call_type = "2"
    _layout = {"number": r"\d{1,8}", "function": r"\d\d"}

    def __post_init__(self) -> None:
        Number.__post_init__(self)
        object.__setattr__(self, "number", self.number.zfill(5))

    @property
    def running_number(self) -> str:
        """The train number as people say it. Leading zeros stay only on more than five digits."""
        return str(int(self.number)) if len(self.number) == 5 else self.number

    @property
    def is_dummy(self) -> bool:
        return (self.number, self.function) == ("00000", "01")  # UIC O-3152, 2.3


@dataclass(frozen=True, slots=True)
class Engine(Number):
    number: str
    function: str = "01"

    _call_type = "3"
    _layout = {"number": r"\d{8}", "function": r"\d\d"}  # table 9-3


@dataclass(frozen=True, slots=True)
class Coach(Number):
    railway: str
    number: str
    function: str

    _call_type = "4"
    _layout = {"railway": r"\d\d", "number": r"\d{7}", "function": r"\d\d"}  # table 9-4


@dataclass(frozen=True, slots=True)
class GroupCall(Number):
    area: str
    group: str
    broadcast: bool = False

    _layout = {"area": r"\d{5}", "group": r"\d{3}"}  # SRS 9.9.2

    @property
    def call_type(self) -> str:
        return "51" if self.broadcast else "50"

    @property
    def reference(self) -> str:
        return self.area + self.group


@dataclass(frozen=True, slots=True)
class Team(Number):
    """A member of a shunting team (type 5) or of a maintenance team."""

    location: str
    team_type: str
    member: str
    team: str

    _call_type = "6"
    _layout = {"location": r"\d{5}", "team_type": r"\d", "member": r"\d", "team": r"\d\d"}

    @property
    def function(self) -> str:
        return self.team_type + self.member + self.team  # table 9-6

    @property
    def is_dummy(self) -> bool:
        return (self.location, self.function) == ("00000", "5001")  # UIC O-3152, 2.3


@dataclass(frozen=True, slots=True)
class Controller(Number):
    location: str
    function: str = "01"

    _call_type = "7"
    _layout = {"location": r"\d{5}", "function": r"\d\d"}  # table 9-7


@dataclass(frozen=True, slots=True)
class Subscriber(Number):
    number: str

    _call_type = "8"
    _layout = {"number": r"\d{1,14}"}


@dataclass(frozen=True, slots=True)
class ShortCode(Number):
    code: str

    _layout = {"code": r"112|1(?!12)\d{3}"}  # tables 9-10 and 9-11


@dataclass(frozen=True, slots=True)
class Outside(Number):
    """Digits of another plan, behind an access code, a breakout code or a national call type."""

    prefix: str
    number: str

    _layout = {"prefix": r"00?|90[1-9]|9|5[6-9]", "number": r"\d{1,15}"}


def format(number: Number, *, breakout: bool = False) -> str:
    """The digits. With `breakout`, an international number as it is dialled (SRS 9.10.1ii)."""
    prefix = "900" if breakout and number.international_code else ""
    return prefix + number.international_code + number.national
