"""Which radios may register and deregister which type of number (EIRENE SRS 15, 11.3.6)."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from django.core.exceptions import ImproperlyConfigured

from numbering import wire as numbering
from sectors.node.wire import ussd

_TYPES = ("TRAIN", "ENGINE", "COACH", "SHUNTING", "MAINTENANCE")  # 11.3.5
_VARIABLE = "AC_USSD_ALLOW_{}"
_ENTRY = re.compile(r"\+?([0-9]{1,15})(\*?)")
_SHUNTING_TEAM = "5"  # table 9-5


@dataclass(frozen=True, slots=True)
class Radios:
    msisdns: frozenset[str] = frozenset()
    prefixes: tuple[str, ...] = ()

    def __contains__(self, msisdn: str) -> bool:
        return msisdn in self.msisdns or msisdn.startswith(self.prefixes)


def limits(words: Callable[[str], list[str]]) -> dict[str, Radios]:
    """Returns the allowed radios of each limited type, by variable. `words` reads a variable."""
    names = map(_VARIABLE.format, _TYPES)
    return {name: _radios(name, entries) for name in names if (entries := words(name))}


def refusal(limited: Mapping[str, Radios], msisdn: str, request: ussd.Request) -> str:
    """Returns why the radio may not do this, or "".

    Any radio may interrogate a number, or use eREC with a dummy number.
    """
    if not limited or isinstance(request, ussd.Interrogate) or ussd.is_dummy(request.number):
        return ""
    name = _VARIABLE.format(_type_of(request.number))
    if name in limited and msisdn not in limited[name]:
        return f"{name} does not name radio {msisdn}."
    return ""


def _radios(name: str, entries: list[str]) -> Radios:
    if [entry.lower() for entry in entries] == ["none"]:
        return Radios()
    msisdns, prefixes = [], []
    for entry in entries:
        if not (found := _ENTRY.fullmatch(entry)):
            raise ImproperlyConfigured(
                f"{name} must be MSISDNs such as 31840001, first digits such as 3184*, "
                f"or the one word none; got {entry!r}."
            )
        if found[2]:
            prefixes.append(found[1])
        else:
            msisdns.append(found[1])
    return Radios(frozenset(msisdns), tuple(prefixes))


def _type_of(number: str) -> str:
    match numbering.parse(number, international=True):
        case numbering.Engine():
            return "ENGINE"
        case numbering.Coach():
            return "COACH"
        case numbering.Team(team_type=team_type):
            return "SHUNTING" if team_type == _SHUNTING_TEAM else "MAINTENANCE"
    return "TRAIN"
