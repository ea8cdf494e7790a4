"""Compressed files and workbooks."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

from tabular import archives, limits
from tabular._layout import Grid
from tabular.table import Refused
from tabular.values._base import UNCALCULATED

_OLE = b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("_workbook.py")


def is_workbook(data: bytes) -> bool:
    return data.startswith((archives.ZIP, _OLE))


def unpack(data: bytes, notes: list[str]) -> bytes:
    """Take off gzip, and a zip around a single file."""
    if len(data) > limits.FILE_BYTES:
        raise Refused(f"The file is larger than {limits.FILE_BYTES // limits.MB} MB. Split it.")
    if data.startswith(archives.GZIP):
        data = archives.gunzip(data)
        notes.append("Unpacked from gzip.")
    if inner := _lone_member(data):
        data = inner
        notes.append("Unpacked from zip.")
    if data.startswith(archives.GZIP) or (inner and _lone_member(inner)):
        raise Refused("The file is an archive within an archive. Unpack it first.")
    return data


def _lone_member(data: bytes) -> bytes | None:
    """The only file in a zip. None for a workbook, or for what is no zip."""
    files = archives.unzip(data, one_table=True) if data.startswith(archives.ZIP) else None
    return next(iter(files.values())) if files else None


def sheets(data: bytes, wanted: str | None) -> dict[str, Grid]:
    """The wanted sheet, or else every visible one."""
    job = {
        "sheet": wanted,
        "rows": limits.ROWS + limits.HEADER_ROWS,
        "stated_rows": limits.ROWS,
        "columns": limits.COLUMNS,
        "cells": limits.CELLS,
        "memory": limits.WORKBOOK_MEMORY,
        "uncalculated": UNCALCULATED,
    }
    if wanted and len(str(wanted)) > 200:
        raise Refused("No sheet has so long a name.")
    try:
        worker = subprocess.run(
            [sys.executable, "-P", _WORKER, json.dumps(job)],
            input=data,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise Refused(
            f"The workbook takes more than {limits.WORKBOOK_SECONDS} s to read. Save it as CSV."
        ) from None
    if worker.returncode:
        if b"memory" in worker.stderr.lower():
            raise Refused(
                "A sheet spans too many cells, or is damaged. "
                "Delete stray cells far from the table, or save it as CSV."
            )
        raise Refused(archives.DAMAGED)
    answer = pickle.loads(worker.stdout)  # written by our own worker
    if isinstance(answer, str):
        raise Refused(answer)
    return answer
