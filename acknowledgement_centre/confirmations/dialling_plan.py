"""What the operator has stated about the numbers that this installation's switches present."""

import re
from contextlib import suppress
from functools import cache
from ipaddress import ip_address

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.signals import setting_changed
from django.dispatch import receiver

from acknowledgement_centre.confirmations.wire.callers import DiallingPlan


@cache
def dialling_plan(received_here: bool = True) -> DiallingPlan:
    """A national number that another centre received may be of another country."""
    code = settings.AC_COUNTRY_CODE if received_here else ""
    return _read(code, settings.AC_NATIONAL_PREFIX, settings.AC_TRUNK_NUMBERS)


@receiver(setting_changed)
def _forget(**kwargs: object) -> None:
    dialling_plan.cache_clear()


def _read(country_code: str, national_prefix: str, trunks: str) -> DiallingPlan:
    code, prefix = country_code.strip().lstrip("+0"), national_prefix.strip()
    if country_code and not re.fullmatch("[0-9]{1,3}", code):
        raise ImproperlyConfigured(
            f"AC_COUNTRY_CODE must be a telephone country code, such as 31; got {country_code!r}."
        )
    if not re.fullmatch("0[0-9]?", prefix):
        raise ImproperlyConfigured(
            f"AC_NATIONAL_PREFIX must be 0, or 0 and one digit; got {national_prefix!r}."
        )
    return DiallingPlan(code, prefix, frozenset(map(_trunk, trunks.replace(",", " ").split())))


def _trunk(entry: str) -> tuple[str, str]:
    switch, _, number = entry.rpartition("=")
    if not re.fullmatch(r"\+?[0-9]{1,20}", number):
        raise ImproperlyConfigured(
            "AC_TRUNK_NUMBERS must list numbers, each alone or after its switch, such as "
            f"192.0.2.1=+31880001000; got {entry!r}."
        )
    with suppress(ValueError):  # a gateway is named by its token
        switch = str(ip_address(switch.strip("[]")))
    return switch, number.removeprefix("+")
