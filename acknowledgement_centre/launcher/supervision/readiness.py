"""Asks `/healthz`, as any other watcher would."""

import json
import time
from http.client import HTTPConnection, HTTPException

from django.conf import settings

from ac_core.addresses import reachable
from acknowledgement_centre.health.status import OK
from acknowledgement_centre.launcher.supervision.supervisor import say

REMIND_EVERY = 20.0  # seconds


class Readiness:
    def __init__(self) -> None:
        self._reminded_at = time.monotonic()

    def __call__(self) -> bool:
        missing = _missing()
        if missing and time.monotonic() - self._reminded_at > REMIND_EVERY:
            self._reminded_at = time.monotonic()
            say(f"Still waiting for {', '.join(missing)}.")
        return not missing


def _missing() -> list[str]:
    link = HTTPConnection(*reachable(settings.AC_HTTP_ADDRESS), timeout=5)
    try:
        link.request("GET", "/healthz")
        parts = json.load(link.getresponse())["parts"]
    except (OSError, HTTPException, ValueError, KeyError):
        return ["web"]
    finally:
        link.close()
    return [f"{part} ({state})" for part, state in parts.items() if state != OK]
