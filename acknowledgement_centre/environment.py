"""Reads settings from the environment, and from the instance that runs on `AC_DATA_DIR`."""

import fcntl
import json
import os
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import tzlocal
from django.core.exceptions import ImproperlyConfigured

INSTANCE_FILE = "instance.json"


def data_dir() -> Path:
    if named := os.environ.get("AC_DATA_DIR"):
        return Path(named).expanduser().absolute()
    shared = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(shared) / "ackcentre"


@cache
def _instance() -> dict[str, str]:
    """The variables that `up` gave its processes, so that a command sees what they see."""
    try:
        with (data_dir() / INSTANCE_FILE).open() as file:
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return dict(json.load(file))
    except (OSError, ValueError):
        pass
    return {}  # `up` keeps the file locked, so an unlocked one is left from a killed instance


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or _instance().get(name) or default


def flag(name: str) -> bool:
    return text(name).lower() in {"1", "true", "yes", "on"}


def days(name: str) -> int | None:
    value = text(name)
    if value and not (re.fullmatch("[0-9]{1,5}", value) and int(value)):
        raise ImproperlyConfigured(f"{name} must be a number of days, such as 90, not {value!r}.")
    return int(value) if value else None


def words(name: str, default: str = "") -> list[str]:
    return text(name, default).replace(",", " ").split()


def number(name: str, default: float, least: float, most: float) -> float:
    value = text(name, str(default))
    with suppress(ValueError):
        if least <= float(value) <= most:
            return float(value)
    raise ImproperlyConfigured(f"{name} must be a number from {least} to {most}; got {value!r}.")


def address(name: str, default: str) -> tuple[str, int]:
    value = text(name, default)
    host, _, port = value.rpartition(":")
    if not (host and port.isascii() and port.isdigit() and 0 < int(port) < 65536):
        raise ImproperlyConfigured(f"{name} must be host:port, such as {default}; got {value!r}.")
    return host.strip("[]"), int(port)


def optional_address(name: str, example: str) -> tuple[str, int] | None:
    return address(name, example) if text(name) else None


def networks(name: str, default: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(word, strict=False) for word in words(name, default)]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"{name} must list addresses or networks, such as 192.0.2.0/24: {error}."
        ) from None


def pattern(name: str, default: str) -> re.Pattern[str]:
    """Reads a regular expression that has at least one group."""
    value = text(name, default)
    try:
        if (compiled := re.compile(value)).groups:
            return compiled
    except re.error:
        pass
    raise ImproperlyConfigured(
        f"{name} must be a regular expression with groups, such as {default}; got {value!r}."
    )


def webhook(name: str) -> str:
    """Reads a webhook's URL. An error never repeats it, because it may hold a password."""
    value = text(name)
    try:
        parts = urlsplit(value)
        if not value or (parts.scheme in ("http", "https") and parts.hostname and parts.port != 0):
            return value
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must be a URL such as https://host/path.")


def choice(name: str, choices: Sequence[str], default: str) -> str:
    value = text(name, default)
    for known in choices:
        if known.lower() == value.lower():
            return known
    raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}; got {value!r}.")


def url(name: str, schemes: Sequence[str], default: str = "") -> str:
    """Reads a URL. An error never repeats it, because it may hold a password."""
    value = text(name, default)
    try:
        parts = urlsplit(value)
        if not value or (parts.scheme in schemes and parts.port != 0):
            return value
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must be a URL such as {schemes[0]}://host:port/database.")


def time_zone(name: str) -> str:
    """The named zone, or else the machine's."""
    if not (value := text(name)):
        try:
            with warnings.catch_warnings(action="ignore"):
                return ZoneInfo(tzlocal.get_localzone_name() or "UTC").key
        except (KeyError, ValueError, OSError):
            return "UTC"
    try:
        return ZoneInfo(value).key
    except (KeyError, ValueError, OSError):
        raise ImproperlyConfigured(
            f"{name} must be a time zone such as Europe/Berlin; got {value!r}."
        ) from None
