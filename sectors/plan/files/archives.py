"""Opens gzip and zip within limits, and tells the formats apart by their content."""

import gzip
import io
import re
import zipfile
import zlib

from tabular import Refused, limits

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError),
    *(ValueError, RuntimeError, OverflowError),
)


def unpack(data: bytes) -> dict[str, bytes]:
    """The files inside, by name in lower case. A plain file or a workbook is itself, unnamed."""
    try:
        if data.startswith(_GZIP):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.UNPACKED_BYTES + 1)
            _check_size(len(data))
        return _members(data) if data.startswith(_ZIP) else {"": data}
    except _FAULTS:
        raise Refused("The file is damaged or incomplete. Save or copy it again.") from None


def format_of(data: bytes) -> str:
    if data.startswith(b"\x00\x00\x27\x0a"):
        return "shp"
    head = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    # JSON behind a comment or a code fence is invalid, but should be refused as JSON.
    if re.match(rb"((//|/\*|```).*+\s++)?(\[\s*)?\{", head):
        return "geojson"
    return "kml" if re.match(rb"<(\?xml|!--|!DOCTYPE|(\w+:)?kml|Document)", head) else "table"


def _check_size(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise Refused(f"The file unpacks to more than {limits.UNPACKED_BYTES >> 20} MB. Split it.")


def _members(data: bytes) -> dict[str, bytes]:
    if data.count(b"PK\x01\x02") > limits.ARCHIVE_MEMBERS:
        raise Refused(f"The archive has more than {limits.ARCHIVE_MEMBERS:,} parts.")
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return {"": data}
    members = [m for m in archive.infolist() if m.file_size and "__MACOSX/" not in m.filename]
    _check_size(sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise Refused("The file has a password. Save it without one.")
    # Only these two are unpacked in bounded steps.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise Refused("The archive uses an unusual compression. Unpack it first.")
    return {m.filename.lower(): archive.open(m).read(m.file_size) for m in members}
