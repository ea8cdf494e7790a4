"""The part of Django's settings that says what a login holds, and how long it lasts."""

import re as _re
from datetime import timedelta as _timedelta

from django.core.exceptions import ImproperlyConfigured as _ImproperlyConfigured

from acknowledgement_centre import environment as _env

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}


def _length(name: str, default: str) -> _timedelta:
    value = _env.text(name, default)
    if match := _re.fullmatch(r"([0-9]{1,9})([smhd])", value):
        length = _timedelta(**{_UNITS[match[2]]: int(match[1])})
        if _timedelta(seconds=10) <= length <= _timedelta(days=3650):
            return length
    raise _ImproperlyConfigured(
        f"{name} must be a length of time from 10s to 3650d, such as 30m, 12h or {default};"
        f" got {value!r}."
    )


MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

AC_LOGIN_LIFE = _length("AC_LOGIN_LIFE", "14d")  # from the login, or from its last renewal
# No renewal carries a login past these. Each counts from the moment of logging in.
AC_LOGIN_LIMIT = _length("AC_LOGIN_LIMIT", "30d")
AC_WALL_LOGIN_LIMIT = _length("AC_WALL_LOGIN_LIMIT", "365d")
# Short, because the centre learns only at a login that the provider has withdrawn a person.
AC_SSO_LOGIN_LIMIT = _length("AC_SSO_LOGIN_LIMIT", "24h")
