"""Writes XLSX (ECMA-376) as a stream, so that a download starts with the first rows."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import chain, islice
from typing import Any
from xml.sax.saxutils import escape

from tabular._formulas import CUT
from tabular._layout import letter

Sheet = tuple[str, Sequence[str], Iterable[Sequence[Any]]]

SHEET_ROWS = 1_048_576
_CELL_UNITS = 32_767
_LARGEST_SHOWN = 10**11  # from here on, Excel shows 1E+11
_SHEET_CHARACTERS = 500_000_000
_BATCH = 500
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# ST_Xstring writes what XML cannot hold as _xHHHH_, and so must escape that form itself.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
# Style 1 is text (format 49), in which Excel keeps zeros and runs nothing. Style 2 is the header.
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/>'
    '</fill></fills><borders count="1"><border/></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0"/></cellStyleXfs><cellXfs count="3">'
    '<xf numFmtId="0" fontId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="0" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="49" fontId="1" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return " ".join(map(as_text, value))
    if isinstance(value, set | frozenset):
        return " ".join(sorted(map(as_text, value)))
    return str(value)


class _Pipe(io.RawIOBase):
    def __init__(self) -> None:
        self.held = bytearray()

    def write(self, data: Any) -> int:
        self.held += data
        return len(data)

    def drain(self) -> bytes:
        data, self.held = bytes(self.held), bytearray()
        return data


def chunks(sheets: Iterable[Sheet]) -> Iterator[bytes]:
    """Rows that do not fit a sheet continue on another, under the same header."""
    pipe = _Pipe()
    titles: list[str] = []
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for title, header, rows in sheets:
            rest, page = iter(rows), 1
            ahead = list(islice(rest, 1))
            while ahead or page == 1:
                titles.append(title if page == 1 else f"{title} {page}")
                with archive.open(f"xl/worksheets/sheet{len(titles)}.xml", "w") as part:
                    for xml in _sheet(header, islice(chain(ahead, rest), SHEET_ROWS - 1)):
                        part.write(xml.encode("utf-8", "replace"))
                        if pipe.held:
                            yield pipe.drain()
                ahead, page = list(islice(rest, 1)), page + 1
        for name, xml in _package(titles).items():
            archive.writestr(name, _XML + xml)
    yield pipe.drain()


def _sheet(header: Sequence[str], rows: Iterator[Sequence[Any]]) -> Iterator[str]:
    batch = list(islice(rows, _BATCH))
    columns = ""
    for position, heading in enumerate(header):
        sample = [row[position] for row in batch if position < len(row)]
        width = min(60, max(8, *(len(as_text(value)) for value in (heading, *sample)))) + 3
        style = 0 if any(map(_is_number, sample)) else 1
        n = position + 1
        columns += f'<col min="{n}" max="{n}" width="{width}" style="{style}" customWidth="1"/>'
    yield (
        f'{_XML}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{columns}</cols><sheetData>"
    )
    letters = [letter(position) for position in range(len(header))]
    yield _row(1, letters, header, style=2)
    number, size = 2, 0
    while batch:
        xml = "".join(_row(n, letters, row) for n, row in enumerate(batch, number))
        yield xml
        number, size = number + len(batch), size + len(xml)
        # A sheet ends early rather than need zip64, which not every spreadsheet reads.
        batch = list(islice(rows, _BATCH)) if size < _SHEET_CHARACTERS else []
    yield "</sheetData></worksheet>"


def _is_number(value: Any) -> bool:
    if type(value) is int:
        return abs(value) < _LARGEST_SHOWN
    return isinstance(value, float | Decimal) and math.isfinite(value)


def _row(number: int, letters: list[str], values: Sequence[Any], style: int = 1) -> str:
    cells = []
    for position, value in enumerate(values):
        column = letters[position] if position < len(letters) else letter(position)
        if _is_number(value):
            cells.append(f'<c r="{column}{number}"><v>{value}</v></c>')
        elif text := as_text(value):
            if len(text) > _CELL_UNITS // 2:
                text = _fitting(text)
            text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text))
            # In the text format, some versions of Excel show a long text as ####.
            cells.append(
                f'<c r="{column}{number}" s="{style if len(text) < 256 else 0}" t="inlineStr">'
                f'<is><t xml:space="preserve">{text}</t></is></c>'
            )
    return f'<row r="{number}">{"".join(cells)}</row>'


def _fitting(text: str) -> str:
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * _CELL_UNITS:
        return text
    return units[: 2 * (_CELL_UNITS - len(CUT))].decode("utf-16-le", "ignore") + CUT


def _package(titles: list[str]) -> dict[str, str]:
    def relations(targets: list[tuple[str, str]]) -> str:
        links = "".join(
            f'<Relationship Id="rId{n}" Type="{_RELATION}/{kind}" Target="{target}"/>'
            for n, (kind, target) in enumerate(targets, 1)
        )
        namespace = f"{_SCHEMAS}/package/2006/relationships"
        return f'<Relationships xmlns="{namespace}">{links}</Relationships>'

    parts = [("worksheet", f"worksheets/sheet{n + 1}.xml") for n in range(len(titles))]
    parts.append(("styles", "styles.xml"))
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, path in [("sheet.main", "workbook.xml"), *parts]
    )
    sheets = "".join(
        f'<sheet name="{title}" sheetId="{n}" r:id="rId{n}"/>' for n, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": relations([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": relations(parts),
        "xl/styles.xml": _STYLES,
    }
