"""Reads the binary formats of a GIS with GDAL, in a process of its own."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from sectors.plan.files import limits
from tabular import Refused, archives
from tabular.limits import ROWS, WORKBOOK_SECONDS

_WORKER = Path(__file__).with_name("gdal_worker.py")
# Each of these formats is one file that names no other. No further driver is ever loaded.
_DRIVERS = {"gpkg": "GPKG", "fgb": "FlatGeobuf", "pbf": "OSM"}


def format_of(data: bytes) -> str | None:
    if data.startswith(b"SQLite format 3\0"):
        return "gpkg"
    if data.startswith(b"fgb\x03"):
        return "fgb"
    return "pbf" if data[4:15] == b"\n\tOSMHeader" else None


def records(data: bytes, layer: str, kind: str, notes: list[str]) -> list[Any]:
    """The features of the named layer, or else of the only one that has such geometry."""
    format = format_of(data) or ""
    job = {"driver": _DRIVERS[format], "layer": layer[:100], "kind": kind, "rows": ROWS}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"map.{format}")
        path.write_bytes(data)
        try:
            worker = subprocess.run(
                [sys.executable, "-P", _WORKER, path, json.dumps(job | {"most": limits.MAP_BYTES})],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                cwd=folder,
                timeout=WORKBOOK_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise Refused(f"The map takes over {WORKBOOK_SECONDS} s to read. Split it.") from None
    if worker.returncode:
        raise Refused(archives.DAMAGED)
    answer = json.loads(worker.stdout)
    if isinstance(answer, str):
        raise Refused(answer)
    notes += answer["notes"]
    return list(answer["records"])
