"""Passes what the demo's BSCs broadcast to its radios, in another process, through a file."""

import json
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from sectors.node.wire.ussd import SectorList

_FILE = "demo/on_air.json"  # in the data folder
_FADES_AFTER = 15  # seconds; BSCs that have stopped writing are off the air

_Cell = tuple[int, int]


def write(folder: Path, on_air: Mapping[_Cell, list[str]]) -> None:
    draft = (folder / _FILE).with_suffix(".new")
    with suppress(OSError):  # the radios then hear silence
        draft.write_text(json.dumps([[*cell, lists] for cell, lists in on_air.items()]))
        draft.replace(folder / _FILE)


def read(folder: Path) -> dict[_Cell, tuple[int, ...]]:
    """What each cell broadcasts.

    A radio validates against each page in turn, so of several pages only the identities that they
    share remain.
    """
    with suppress(OSError, ValueError):
        if time.time() - (folder / _FILE).stat().st_mtime < _FADES_AFTER:
            rows = json.loads((folder / _FILE).read_text())
            return {(lac, ci): _shared(lists) for lac, ci, lists in rows}
    return {}


def _shared(lists: list[str]) -> tuple[int, ...]:
    return tuple(sorted(set.intersection(*(set(SectorList.parse(s).identities) for s in lists))))
