"""Reads settings from the environment, and from the instance that runs on `AC_DATA_DIR`."""

import json
import os
from functools import cache
from pathlib import Path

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
        return dict(json.loads((data_dir() / INSTANCE_FILE).read_text()))
    except (OSError, ValueError):
        return {}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or _instance().get(name) or default


def flag(name: str) -> bool:
    return text(name).lower() in {"1", "true", "yes", "on"}


def words(name: str, default: str = "") -> list[str]:
    return text(name, default).replace(",", " ").split()


def address(name: str, default: str) -> tuple[str, int]:
    value = text(name, default)
    host, _, port = value.rpartition(":")
    if not (host and port.isascii() and port.isdigit() and 0 < int(port) < 65536):
        raise ImproperlyConfigured(f"{name} must be host:port, such as {default}; got {value!r}.")
    return host.strip("[]"), int(port)
