"""Opens gzip and zip within `tabular.limits`."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from tabular import limits
from tabular.table import Refused

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
DAMAGED = "The file is damaged or incomplete. Save or copy it again."
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}


def gunzip(data: bytes) -> bytes:
    with _refusing_damage():
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.UNPACKED_BYTES + 1)
    _check_unpacked(len(data))
    return data


def unzip(data: bytes, *, one_table: bool = False) -> dict[str, bytes] | None:
    """The files of a zip by name, or None for a workbook."""
    if data.count(b"PK\x01\x02") > limits.ARCHIVE_MEMBERS:
        raise Refused(f"The archive has more than {limits.ARCHIVE_MEMBERS:,} parts.")
    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_members(archive.infolist())
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return None
        files = [m for m in archive.infolist() if m.file_size and "__MACOSX/" not in m.filename]
        if one_table and len(files) != 1:
            raise Refused(f"The archive holds {len(files)} files. Import one table at a time.")
        return {m.filename: archive.open(m).read(m.file_size) for m in files}


def _check_members(members: list[zipfile.ZipInfo]) -> None:
    _check_unpacked(sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise Refused("The file has a password. Save it without one.")
    # Only these two are unpacked in bounded steps.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise Refused("The archive uses an unusual compression. Unpack it first.")


def _check_unpacked(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        most = limits.UNPACKED_BYTES // limits.MB
        raise Refused(f"The file unpacks to more than {most} MB. Split it.")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """zipfile and gzip report damage in all of these ways."""
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        ValueError,
        RuntimeError,
        OverflowError,
    ):
        raise Refused(DAMAGED) from None
