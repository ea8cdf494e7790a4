"""A step of the wall clock, as the centre and its PostgreSQL see it through libfaketime."""

import time
from pathlib import Path

from drills.outcome import CannotRun, expect
from drills.radios import Radios
from drills.site import Site

_STEP = 3600
_NEWEST = """
    SELECT extract(epoch FROM received_at)::float, extract(epoch FROM stored_at)::float
    FROM confirmations_message WHERE transport <> 'http' ORDER BY id DESC LIMIT 1"""


def faked_environment(folder: Path) -> dict[str, str]:
    if not (found := sorted(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))):
        raise CannotRun("needs libfaketime: apt-get install libfaketime")
    _set(folder, 0)
    return {
        "LD_PRELOAD": str(found[0]),
        "FAKETIME_TIMESTAMP_FILE": str(folder / "clock"),
        "FAKETIME_CACHE_DURATION": "1",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",  # a real step leaves it alone too
        "FAKETIME_FORCE_MONOTONIC_FIX": "0",  # or it shifts the timeouts of waiting threads
        "NO_FAKE_STAT": "1",
        "PYTHONPATH": str(Path(__file__).parent / "stepped"),
    }


def step(site: Site, radios: Radios) -> str:
    for offset in (_STEP, 0):
        _step_to(site, offset)
        radios.flow()
        time.sleep(5)  # so that every scheduled task runs by the new clock
    return "an hour forward, and back again"


def _step_to(site: Site, offset: int) -> None:
    def seen() -> bool:
        return all(abs(at - time.time() - offset) < 60 for at in site.centre.sql(_NEWEST)[0])

    _set(site.folder, offset)
    expect("the listener and the database to see the step", seen)


def _set(folder: Path, offset: int) -> None:
    draft = folder / "clock.new"
    draft.write_text(f"{offset:+d}\n")
    draft.chmod(0o644)
    draft.rename(folder / "clock")
