"""Chooses the caller's MSISDN among the numbers that a switch presents, and spells it one way."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

_SHORTEST_NATIONAL, _LONGEST_COUNTRY_CODE = 6, 3
_DIALLED_ABROAD = re.compile(r"00([1-9][0-9]{7,})")
# EIRENE SRS 9.6: an international code of three digits, and then the call type. Type 8 is a
# subscriber's number; the others name a function. That the code and a number of type 8 together
# spell the MSISDN is unverified.
_SUBSCRIBER = "8"
_WITH_CODE = re.compile(r"(?:0[0-9]{2}|3[578][0-9](?=8[0-9]{7})|42[0-9](?=8[0-9]{7}))([0-9])")
# Europe's country codes begin like an engine's or a coach's number, which have 11 and 12 digits.
_LIKE_AN_MSISDN = re.compile(r"[34][0-9]8[0-9]*|3[0-9]{,9}|4[0-9]{,10}")


class Form(Enum):
    INTERNATIONAL = auto()
    NATIONAL = auto()  # with neither a country code nor a prefix
    DIALLED = auto()  # nothing says which
    FUNCTIONAL = auto()  # a train's or a person's role, and no telephone number


class Identity(NamedTuple):
    digits: str
    form: Form


def of_digits(digits: str) -> Identity:
    """A number that comes with no word on its form."""
    if digits.startswith("00") and (abroad := _DIALLED_ABROAD.fullmatch(digits)):
        return Identity(abroad[1], Form.INTERNATIONAL)
    return Identity(digits, Form.DIALLED)


def of_eirene(digits: str) -> Identity:
    """A number of the railways' own plan, which SIP marks with `user=gsmr`."""
    if (dialled := of_digits(digits)).form is Form.INTERNATIONAL:
        return dialled
    if digits.startswith(_SUBSCRIBER):
        return Identity(digits, Form.NATIONAL)
    if digits.startswith("0" + _SUBSCRIBER):
        return dialled
    if (coded := _WITH_CODE.match(digits)) and coded[1] == _SUBSCRIBER:
        return Identity(digits.lstrip("0"), Form.INTERNATIONAL)
    return dialled if _LIKE_AN_MSISDN.fullmatch(digits) else Identity(digits, Form.FUNCTIONAL)


def same_msisdn(one: str, other: str) -> bool:
    """Whether one is the other with a country code, or with a dialling prefix."""
    short, long = sorted((one.lstrip("+0"), other.lstrip("+0")), key=len)
    if len(short) < _SHORTEST_NATIONAL:
        return one == other
    return long.endswith(short) and len(long) - len(short) <= _LONGEST_COUNTRY_CODE


def same_functional_number(one: str, other: str) -> bool:
    """A radio may report its number with or without the international code (FIS 5.1)."""
    return bool(one and other) and (one in (other, other[3:]) or other == one[3:])


@dataclass(frozen=True)
class DiallingPlan:
    """What the operator has stated about the numbers that switches present."""

    country_code: str = ""
    national_prefix: str = "0"
    trunks: frozenset[tuple[str, str]] = frozenset()  # a switch, or "" for any, and its number

    def spell(self, identity: Identity) -> str:
        """The international number, if it can be known, and otherwise the digits as they came."""
        digits, form = identity
        code, prefix = self.country_code, self.national_prefix
        if code and form is Form.NATIONAL:
            return code + digits
        if code and form is Form.DIALLED:
            if digits.startswith(code.zfill(3) + _SUBSCRIBER):
                return digits.lstrip("0")
            if digits.startswith(prefix):
                return code + digits.removeprefix(prefix)
        return digits

    def msisdn(self, identities: Iterable[Identity], switch: str = "", fnr: str = "") -> str:
        """The first telephone number that is not a trunk's, in its fullest spelling.

        `fnr` is the functional number in the confirmation. Where there is none, and no telephone
        number either, a functional identity is all that tells this radio from another.
        """
        numbers, functional = [], ""
        for identity in identities:
            stated = identity.form is not Form.INTERNATIONAL and fnr
            if identity.form is Form.FUNCTIONAL or (
                stated and same_functional_number(identity.digits, fnr)
            ):
                functional = functional or identity.digits
            elif not self.is_trunk(number := self.spell(identity), switch):
                numbers.append((number, identity.form))
        if not numbers:
            return "" if fnr else functional
        first = numbers[0][0]
        fuller = (n for n, form in numbers if form is Form.INTERNATIONAL and same_msisdn(n, first))
        return next(fuller, first)

    def leaves_alone(self, digits: str, fnr: str) -> bool:
        """A quick test that `msisdn` would give a lone telephone number back as it is."""
        ending = digits[-_SHORTEST_NATIONAL:]
        return digits[:1] != "0" and ending not in self._trunk_endings and ending not in fnr

    @cached_property
    def _trunk_endings(self) -> frozenset[str]:
        return frozenset(trunk[-_SHORTEST_NATIONAL:] for _, trunk in self.trunks)

    def is_trunk(self, number: str, switch: str) -> bool:
        return any(at in ("", switch) and same_msisdn(trunk, number) for at, trunk in self.trunks)


UNSTATED = DiallingPlan()
