"""Reads a workbook from standard input, as a program of its own.

calamine allocates the whole rectangle that a sheet spans, and aborts the process when that
fails. A tiny file can ask for terabytes, so this never runs inside the server.
"""

import io
import json
import pickle
import re
import resource
import sys
import zipfile
from contextlib import suppress
from typing import Any

import python_calamine as calamine

_ERROR_CELL = re.compile(rb"""\st=["']e["'](?=[^<>]{0,200}>)""")
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]*+>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>'
)
_ODS_ERROR = re.compile(rb'office:string-value=""(?= calcext:value-type="error")')


def _show_errors(data: bytes, uncalculated: str) -> bytes:
    """Turn errors and formulas without a result into text: calamine gives them as blanks."""
    source, packed = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        for member in source.infolist():
            part = source.open(member).read(member.file_size)
            if member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
                if b't="e"' in part or b"t='e'" in part:
                    part = _ERROR_CELL.sub(b' t="str"', part)
                if b"</f>" in part:
                    cell = rb'<c \1 t="str"><v>%s</v></c>' % uncalculated.encode()
                    part = _UNCALCULATED.sub(cell, part)
            elif member.filename == "content.xml":
                part = _ODS_ERROR.sub(b"", part)
            target.writestr(member.filename, part)
    return packed.getvalue()


def _limit_memory(size: int) -> None:
    with suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _read(data: bytes, job: dict[str, Any]) -> dict[str, Any] | str:
    """Rows by sheet, or the reason for refusing."""
    if data.startswith(b"PK"):
        data = _show_errors(data, job["uncalculated"])
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise calamine.PasswordError
    # A small file that wants much memory is sparse: fail at once, before filling the rectangle.
    _limit_memory(min(job["memory"], job["memory"] // 3 + 20 * len(data)))
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    titles = [s.name for s in found if s.visible == calamine.SheetVisibleEnum.Visible]
    if job["sheet"]:
        wanted = str(job["sheet"]).strip()
        titles = [s.name for s in found if s.name.strip().casefold() == wanted.casefold()]
        if not titles and wanted.isdecimal() and 0 < int(wanted) <= len(found):
            titles = [found[int(wanted) - 1].name]
        if not titles:
            names = ", ".join(f'"{s.name[:40]}"' for s in found[:20])
            return f'There is no sheet "{wanted}". The workbook has {names}.'
    sheets, cells = {}, 0
    for title in titles:
        sheet = book.get_sheet_by_name(title)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        cells += height * width
        if height > job["rows"] or width > job["columns"] or cells > job["cells"]:
            return (
                f'The sheet "{title[:40]}" reaches row {height:,} and column {width:,}. A workbook '
                f"may span {job['stated_rows']:,} rows, {job['columns']} columns and "
                f"{job['cells']:,} cells. Delete stray cells, split it, or choose one sheet."
            )
        sheets[title] = sheet.to_python(skip_empty_area=False) if height else []
    return sheets or "The workbook has no visible sheet."


def _main() -> None:
    job = json.loads(sys.argv[1])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _limit_memory(job["memory"])
    try:
        answer = _read(sys.stdin.buffer.read(), job)
    except calamine.PasswordError:
        answer = "The workbook has a password. Save it without one."
    except calamine.CalamineError as error:
        if "limit exceeded" in str(error):
            raise MemoryError from None
        answer = "The file is damaged, or is not a workbook. Save it again as XLSX or CSV."
    sys.stdout.buffer.write(pickle.dumps(answer))


if __name__ == "__main__":
    _main()
