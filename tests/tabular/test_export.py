import csv
import io
from datetime import UTC, datetime
from itertools import count

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabular import Column, _xlsx, export, values
from tests.tabular.files import COLUMNS, contents, load

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "a;=1", "a\n=1", 'a;"=1']
TEXTS = st.one_of(
    st.text(st.characters(exclude_categories=["C"])),
    st.lists(st.sampled_from([*"'=+-@\";, \n\t0<&", "_x0041_", "x", "Total", "# "])).map("".join),
).map(values.text)
TYPES = {
    Column("digits", values.digits(), required=True): st.text("0123456789", min_size=1),
    Column("text"): TEXTS,
    Column("integer", values.integer()): st.none() | st.integers(-(10**20), 10**20),
    Column("decimal", values.decimal()): st.floats(-1e18, 1e18),
    Column("flag", values.boolean): st.booleans(),
    Column("list", values.many(values.integer())): st.lists(st.integers(-999, 999), min_size=1),
    Column("time", values.moment(None)): st.datetimes(
        datetime.fromisoformat("1970-01-01"),
        datetime.fromisoformat("2100-01-01"),
        timezones=st.just(UTC),
    ),
}


def exported(format, header, rows):
    return export.download("items", format, header, rows).getvalue()


@pytest.mark.parametrize("format", export.FORMATS)
@settings(max_examples=12)
@given(rows=st.lists(st.tuples(*TYPES.values()), min_size=4, max_size=12))
def test_an_export_imports_back_unchanged(format, rows):
    table = load(exported(format, [column.name for column in TYPES], rows), TYPES)
    assert [tuple(row.values()) for row in contents(table)] == rows


@given(st.lists(TEXTS))
def test_guarding_against_formulas_is_undone_on_import(texts):
    table = load(exported("csv", ["code", "name"], [("1", text) for text in texts]))
    assert [row["name"] for row in contents(table)] == texts


def test_a_csv_is_plain_for_other_programs():
    data = exported("csv", ["a", "b", "c"], [("007", -1.5, "-2"), (None, True, "a,b")])
    assert data == b'\xef\xbb\xbfa,b,c\r\n007,-1.5,-2\r\n,true,"a,b"\r\n'


def test_a_csv_for_excel_pins_digit_strings():
    assert exported("excel-csv", ["a"], [["007"]]).endswith(b'"=""007"""\r\n')


@pytest.mark.parametrize("separator", ",;\t")
def test_no_csv_cell_starts_a_formula_whatever_separator_is_assumed(separator):
    data = exported("csv", ["a", "b"], [(1, formula) for formula in FORMULAS])
    rows = csv.reader(io.StringIO(data.decode()), delimiter=separator)
    assert not [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))]


def test_a_workbook_holds_text_as_text():
    texts = [*FORMULAS, "007", "12345678901234567890"]
    file = io.BytesIO()
    export.write_xlsx(file, ["a", "b"], [(text, 1.5) for text in texts])
    _, *rows = openpyxl.load_workbook(file).active.rows
    assert [(a.value, a.data_type, a.number_format, b.value) for a, b in rows] == [
        (text, "s", "@", 1.5) for text in texts
    ]


def test_rows_continue_on_another_sheet(monkeypatch):
    monkeypatch.setattr(_xlsx, "SHEET_ROWS", 3)
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx", ["n"], ([n] for n in range(4)))))
    assert [[n for (n,) in sheet.values] for sheet in book] == [["n", 0, 1], ["n", 2, 3]]


def test_a_value_cut_to_fit_a_cell_does_not_import():
    (problem,) = load(exported("xlsx", ["code", "name"], [("1", "a" * 40_000)])).problems
    assert "Export as CSV" in problem.message


@pytest.mark.parametrize("format", export.FORMATS)
def test_a_download_starts_before_its_rows_end(format):
    chunks = iter(export.download('a"/b\n', format, ["n"], ([n] for n in count())))
    assert all(next(chunks) for _ in range(3))


@pytest.mark.parametrize("format", export.FORMATS)
def test_a_template_imports_as_it_is(format):
    table = load(export.template(COLUMNS, format).getvalue())
    assert contents(table) == [{"code": "00120", "name": "Depot", "length": 12.5}]
