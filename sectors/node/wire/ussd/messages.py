"""One class for each string. A number is an international functional number, as digits."""

from dataclasses import dataclass
from enum import StrEnum

from numbering import wire as numbering
from sectors.node.wire.ussd.fields import Location, Malformed, SectorList, Settings, expect

_DUMMY_TRAIN = "20000001"  # UIC O-3152, 2.3
_DUMMY_SHUNTING = "6000005001"
_ON_TRAIN = (numbering.Train, numbering.Engine, numbering.Coach)


class BadNumber(Malformed):
    """The string has the right shape, but no radio can register its number."""


class OutcomeCode(StrEnum):
    """Follow Me outcome codes. UIC O-3152 shows only 01; the others are unverified."""

    REGISTERED = "01"
    DEREGISTERED = "02"
    INTERROGATED = "03"
    NOT_AUTHORISED = "22"
    UNKNOWN_NUMBER = "41"
    NOT_SUBSCRIBED = "42"
    HELD_BY_ANOTHER = "61"
    NOT_REGISTERED = "62"
    NOT_YOURS = "63"
    INSUFFICIENT_INFORMATION = "81"


def dummy_train(international_code: str) -> str:
    return international_code + _DUMMY_TRAIN


def dummy_shunting(international_code: str) -> str:
    return international_code + _DUMMY_SHUNTING


def is_dummy(number: str) -> bool:
    return number[3:] in (_DUMMY_TRAIN, _DUMMY_SHUNTING)


def is_shunting(number: str) -> bool:
    return number[3:4] == "6"  # UIC O-3152, 2.1: shunting mode uses call type 6


@dataclass(frozen=True, slots=True)
class _AboutNumber:
    number: str

    def __post_init__(self) -> None:
        expect(r"\d+", self.number, "The functional number", "digits")
        try:
            read = numbering.parse(self.number, international=True)
        except numbering.InvalidNumber as error:
            raise BadNumber(f"{self.number} is no functional number. {error}") from error
        if not isinstance(read, (*_ON_TRAIN, numbering.Team)):  # SRS 11.3.5
            raise BadNumber(f"{self.number} is not a train, engine, coach or team number.")


def _check_bulk(number: str, bulk: tuple[str, ...] | None) -> None:
    if bulk is None:
        return
    if is_dummy(number) or is_shunting(number):
        raise Malformed("BULK needs a real train, engine or coach number.")
    for function in bulk:
        expect(r"\d\d", function, "A function code", "two digits")
        if is_dummy(number[:-2] + function):
            raise Malformed("BULK must not name the dummy train number.")


def _with_functions(number: str, bulk: tuple[str, ...] | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys([number, *(number[:-2] + function for function in bulk or ())]))


@dataclass(frozen=True, slots=True)
class Register(_AboutNumber):
    """With a location it registers for eREC too. `bulk` holds further function codes."""

    location: Location | None = None
    bulk: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        _AboutNumber.__post_init__(self)
        _check_bulk(self.number, self.bulk)

    @property
    def erec(self) -> bool:
        return self.location is not None

    @property
    def numbers(self) -> tuple[str, ...]:
        return _with_functions(self.number, self.bulk)


@dataclass(frozen=True, slots=True)
class UpdateRequest(_AboutNumber):
    """Shaped like a registration, but the train number is the dummy (2.5.4)."""

    location: Location

    def __post_init__(self) -> None:
        _AboutNumber.__post_init__(self)
        if self.number != dummy_train(self.number[:3]):
            raise Malformed("An update request carries the dummy train number.")


@dataclass(frozen=True, slots=True)
class Deregister(_AboutNumber):
    erec: bool = False
    bulk: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        _AboutNumber.__post_init__(self)
        _check_bulk(self.number, self.bulk)

    @property
    def at_border(self) -> bool:
        """Whether it ends eREC and keeps the train number, as at a border (2.5.3)."""
        return self.erec and self.number == dummy_train(self.number[:3])

    @property
    def numbers(self) -> tuple[str, ...]:
        return _with_functions(self.number, self.bulk)


@dataclass(frozen=True, slots=True)
class Interrogate(_AboutNumber):
    pass


@dataclass(frozen=True, slots=True)
class ForceDeregister(_AboutNumber):
    msisdn: str  # of the holder

    def __post_init__(self) -> None:
        _AboutNumber.__post_init__(self)
        expect(r"\d{1,15}", self.msisdn, "The holder's MSISDN", "up to 15 digits")


@dataclass(frozen=True, slots=True)
class Indication:
    sectors: SectorList
    settings: Settings


@dataclass(frozen=True, slots=True)
class Response:
    """It carries settings, or other text such as the holder's MSISDN, or neither (table 7)."""

    outcome: OutcomeCode
    settings: Settings | None = None
    detail: str = ""

    def __post_init__(self) -> None:
        if self.settings and self.detail:
            raise Malformed("A response carries either settings or other text.")


Request = Register | UpdateRequest | Deregister | Interrogate | ForceDeregister
Message = Request | Indication | Response
