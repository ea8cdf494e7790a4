"""Compressed files and workbooks."""

import gzip
import io
import json
import pickle
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from tabular import limits
from tabular._layout import Grid
from tabular.table import Refused
from tabular.values._base import UNCALCULATED

_GZIP, _ZIP, _OLE = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_WORKER = Path(__file__).with_name("_workbook.py")
_DAMAGED = "The file is damaged or incomplete. Save or copy it again."
# zipfile reports damage in all of these ways.
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def unpack(data: bytes, notes: list[str]) -> bytes:
    """Take off gzip, and a zip around a single file."""
    if len(data) > limits.FILE_BYTES:
        raise Refused(f"The file is larger than {limits.FILE_BYTES // limits.MB} MB. Split it.")
    try:
        if data.startswith(_GZIP):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.UNPACKED_BYTES + 1)
            _check_unpacked(len(data))
            notes.append("Unpacked from gzip.")
        if data.startswith(_ZIP) and (inner := _lone_member(data)) is not None:
            data = inner
            notes.append("Unpacked from zip.")
            if data.startswith(_ZIP) and _lone_member(data) is not None:
                data = _GZIP
    except (*_ZIP_FAULTS, OverflowError):
        raise Refused(_DAMAGED) from None
    if data.startswith(_GZIP):
        raise Refused("The file is an archive within an archive. Unpack it first.")
    return data


def _check_unpacked(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        most = limits.UNPACKED_BYTES // limits.MB
        raise Refused(f"The file unpacks to more than {most} MB. Split it.")


def _lone_member(data: bytes) -> bytes | None:
    """The only file in a zip, or None for a workbook."""
    if data.count(b"PK\x01\x02") > limits.ARCHIVE_MEMBERS:
        raise Refused(f"The archive has more than {limits.ARCHIVE_MEMBERS:,} parts.")
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    _check_unpacked(sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise Refused("The file has a password. Save it without one.")
    # Only these two are unpacked in bounded steps.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise Refused("The archive uses an unusual compression. Unpack it first.")
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return None
    files = [m for m in members if m.file_size and not m.filename.startswith("__MACOSX/")]
    if len(files) != 1:
        raise Refused(f"The archive holds {len(files)} files. Import one table at a time.")
    return archive.open(files[0]).read(files[0].file_size)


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
        raise Refused(_DAMAGED)
    answer = pickle.loads(worker.stdout)  # written by our own worker
    if isinstance(answer, str):
        raise Refused(answer)
    return answer
