"""Warnings that a flood cannot turn into a flood of log lines."""

import logging
import time

_QUIET_FOR = 10.0  # seconds

_log = logging.getLogger("acknowledgement_centre.sip")
_said_at: dict[str, float] = {}


def complain(template: str, *arguments: object, trace: bool = False) -> None:
    now = time.monotonic()
    if now - _said_at.get(template, -_QUIET_FOR) >= _QUIET_FOR:
        _said_at[template] = now
        _log.warning(template, *arguments, exc_info=trace)
