"""What a radio's numbers say about it, however they are spelled. No Django."""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.callers import same_msisdn as same_msisdn
from numbering import wire

_DRIVERS = {"01", "02", "03", "04", "05"}  # EIRENE SRS table 9-5
_SHUNTING_TEAM = "5"  # table 9-6


class Kind(StrEnum):
    TRAIN = "train"
    SHUNTER = "shunter"
    STAFF = "staff"  # a controller or a track worker


class Role(NamedTuple):
    """The meaning of a functional number."""

    kind: Kind | None = None  # None where the number leaves it open, as an engine's does
    driver: bool = True
    train: str = ""  # its running number
    code: str = ""  # international
    national: str = ""

    def is_same(self, other: "Role") -> bool:
        return bool(self.national) and self.national == other.national and self.shares_code(other)

    def shares_code(self, other: "Role") -> bool:
        return not (self.code and other.code) or self.code == other.code


@lru_cache(maxsize=50_000)
def role_of(digits: str, international: bool = False) -> Role:
    """A radio may report its number with or without the international code (FIS 5.1)."""
    for with_code in [True] if international or digits.startswith("0") else [False, True]:
        try:
            number = wire.parse(digits, international=with_code)
        except wire.InvalidNumber:
            continue
        code, national = number.international_code, number.national
        match number:
            case wire.Train(is_dummy=True):
                return Role(Kind.TRAIN)
            case wire.Team(is_dummy=True):
                return Role(Kind.SHUNTER)
            case wire.Train(function=function):
                return Role(Kind.TRAIN, function in _DRIVERS, number.running_number, code, national)
            case wire.Engine(function=function) | wire.Coach(function=function):
                return Role(None, function in _DRIVERS, "", code, national)
            case wire.Team(team_type=team_type) if team_type == _SHUNTING_TEAM:
                return Role(Kind.SHUNTER, True, "", code, national)
            case wire.Team() | wire.Controller():
                return Role(Kind.STAFF, False, "", code, national)
    return Role()
