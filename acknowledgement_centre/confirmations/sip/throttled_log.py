"""Logs each kind of warning at most once in ten seconds, so that a flood cannot fill the log."""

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
