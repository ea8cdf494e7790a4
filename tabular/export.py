"""Tables to files, in constant memory. A row is a sequence of values in the header's order."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import IO, Any

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from tabular import _xlsx
from tabular._formulas import guard
from tabular.table import Column

Rows = Iterable[Sequence[Any]]

FORMATS = ("csv", "xlsx", "excel-csv")
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_CHUNK = 64 * 1024
_AS_THEY_ARE = {int, float, Decimal, type(None)}


def csv_chunks(header: Sequence[str], rows: Rows, *, excel: bool = False) -> Iterator[bytes]:
    """RFC 4180 in UTF-8. With `excel`, digit strings are written as ="007" to keep their zeros."""
    buffer = io.StringIO()
    buffer.write("\ufeff")  # without the mark, Excel assumes a legacy code page
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow(
            [v if type(v) in _AS_THEY_ARE else guard(_xlsx.as_text(v), pin=excel) for v in row]
        )
        if buffer.tell() >= _CHUNK:
            yield buffer.getvalue().encode("utf-8", "replace")
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode("utf-8", "replace")


def write_xlsx(file: IO[bytes], header: Sequence[str], rows: Rows) -> None:
    for chunk in _xlsx.chunks([("Table", header, rows)]):
        file.write(chunk)


def download(
    filename_stem: str, format: str, header: Sequence[str], rows: Rows
) -> StreamingHttpResponse:
    """Rows are drawn while the response is sent. Raises ValueError for an unknown format."""
    return _response(filename_stem, format, [("Table", header, rows)])


def template(
    columns: Iterable[Column], format: str, filename_stem: str = "template"
) -> StreamingHttpResponse:
    """The header and a row of examples. A workbook explains the columns on a second sheet."""
    columns = list(columns)
    examples = [column.example for column in columns]
    # A bare name here would make the second sheet look like another table to import.
    guide = [
        (f"{c.name} ({'required' if c.required else 'optional'})", c.help, c.example)
        for c in columns
    ]
    sheets: list[_xlsx.Sheet] = [
        ("Table", [column.name for column in columns], [examples] if any(examples) else []),
        ("Help", ("Column heading", "What it holds", "For instance"), guide),
    ]
    return _response(filename_stem, format, sheets)


def _response(stem: str, format: str, sheets: list[_xlsx.Sheet]) -> StreamingHttpResponse:
    if format not in FORMATS:
        raise ValueError(f"The format must be one of: {', '.join(FORMATS)}.")
    if format == "xlsx":
        suffix, content = "xlsx", _xlsx.chunks(sheets)
    else:
        _, header, rows = sheets[0]
        suffix, content = "csv", csv_chunks(header, rows, excel=format == "excel-csv")
    name = re.sub(r"[^\w. -]+", "-", stem).strip(". -")[:100] or "table"
    response = StreamingHttpResponse(content, content_type=CONTENT_TYPES[suffix])
    response["Content-Disposition"] = str(content_disposition_header(True, f"{name}.{suffix}"))
    return response
