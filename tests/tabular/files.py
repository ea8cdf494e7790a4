"""Files written by other programs than ours."""

import io
import zipfile

import openpyxl
import pytest
import xlwt

from tabular import Column, Refused, read, values

COLUMNS = [
    Column("code", values.digits(5), aliases=("Item no.",), required=True, example="00120"),
    Column("name", help="What people call it", example="Depot"),
    Column("length", values.decimal(0, 10_000), example="12.5"),
]
ROWS = [["code", "name", "length"], ["00120", "Zürich", 12.5], ["90001", "Köln, Süd", 7]]
CSV = 'code,name,length\n00120,Zürich,12.5\n90001,"Köln, Süd",7\n'
EXPECTED = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]


def load(data, columns=COLUMNS, **options):
    return read(data.encode() if isinstance(data, str) else data, "items.csv", columns, **options)


def contents(table):
    assert table.problems == []
    return [row.values for row in table.rows]


def refusal(data, **options):
    with pytest.raises(Refused) as caught:
        load(data, **options)
    return str(caught.value)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    return saved(book)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    return saved(book)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows, more=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet">{body}{more}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )
