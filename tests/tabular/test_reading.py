import gzip

import pytest

from tabular import Column, from_records, values
from tests.tabular.files import (
    COLUMNS,
    CSV,
    EXPECTED,
    ROWS,
    contents,
    load,
    ods,
    refusal,
    xls,
    xlsx,
    zipped,
)

SEMICOLONS = "code;name;length\r\n120;Zürich;12,5\r\n90001;Köln, Süd;7\r\n"
ENCODINGS = "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252 cp850"
SAME = {
    **{name: CSV.encode(name) for name in ENCODINGS.split()},
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "sep line": "sep=~\n" + SEMICOLONS.replace(";", "~"),
    "old mac": CSV.replace("\n", "\r"),
    "padding": CSV.replace(',"', ', "').replace('",', '" ,'),
    "decomposed": CSV.replace("ü", "u\u0308"),
    "aliases": CSV.replace("code,name", " ITEM_NO ,Name"),
    "title": "Items; all; by code\n\n# today\n" + CSV,
    "footer": CSV + ",,\n  \nTotal,,19.5\n(2 rows)\n",
    "repeated header": CSV.replace("90001", "code,name,length\n90001"),
    "trailing separator": CSV.replace("\n", ",\n"),
    "gzip": gzip.compress(CSV.encode()),
    "zip": zipped({"a.csv": CSV, "__MACOSX/._a.csv": "x"}),
    "xlsx": xlsx(ROWS),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
    "notes sheet": xlsx(Notes=[["name"], ["Read me"]], Empty=[], Items=ROWS),
}


@pytest.mark.parametrize("form", SAME)
def test_a_table_reads_the_same_however_it_was_saved(form):
    assert contents(load(SAME[form])) == EXPECTED


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("Děčín Plzeň Břeclav", "cp1250"),
        ("Łódź Poznań Wrocław", "cp1250"),
        ("Łódź Poznań Śląsk", "iso-8859-2"),
        ("Liège Besançon Nîmes Forêt", "cp1252"),
        ("Malmö Zürich L’Aquila", "cp1252"),
    ],
)
def test_a_code_page_is_told_by_spelling_and_named(names, page):
    table = load(f"code,name\n12345,{names}\n".encode(page))
    assert table.rows[0].values["name"] == names
    assert page.removeprefix("cp") in table.notes[0]


@pytest.mark.parametrize(
    ("name", "page"),
    [("Plzeň", "cp1250"), ("Москва", "cp1251"), ("Αθήνα", "cp1253"), ("Zürich", "mac-roman")],
)
def test_an_undecidable_code_page_is_asked_for(name, page):
    data = f"code,name\n12345,{name}\n".encode(page)
    assert "line 2: The file does not state its encoding" in refusal(data)
    assert load(data, encoding=page).rows[0].values["name"] == name


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "items.csv: The file is empty."),
        (b"%PDF-1.7", {}, "not a table"),
        (CSV.encode() + b"1,\xeb", {}, "line 4: The byte EB"),
        (CSV, {"encoding": "zip"}, "is not an encoding"),
        ("name\nx", {}, "row 1, column code: This column is needed"),
        ("a,b\n1,2", {}, "Expected code, name, length"),
        ("code,Code\n1,2", {}, "both give this column"),
        ('code,name\n1,"a\n2,b\n', {}, "row 2: A quote"),
        ('code,name\n1,"a\n2,"b"\n', {}, "row 2: A quote"),
        (xlsx(A=ROWS, B=ROWS), {}, '"A", "B". Choose the sheet'),
        (xlsx(A=ROWS), {"sheet": "C"}, 'There is no sheet "C"'),
    ],
    ids=range(11),
)
def test_a_refusal_names_its_cause(data, options, message):
    assert message in refusal(data, **options)


def test_a_sheet_is_chosen_by_name_or_position():
    data = xlsx(North=ROWS[:2], South=ROWS)
    assert contents(load(data, sheet="south")) == EXPECTED
    assert contents(load(data, sheet="1")) == EXPECTED[:1]


def test_faults_are_placed_as_a_spreadsheet_shows_them():
    table = load('Title\nCode,name,length\n1,"a\nb",1\n\nx,b,2\n3,c,1,5\n,d,1\n4\n')
    assert [row.number for row in table.rows] == [3, 8]
    assert [(p.row, p.column) for p in table.problems] == [(5, "Code"), (6, None), (7, "Code")]
    assert str(table.problems[0]) == 'items.csv, row 5, column Code: "x" should be digits only.'


def test_errors_and_uncalculated_formulas_are_not_blanks():
    rows = [[], [None, "code", "length"], [None, 1, "#DIV/0!"], [None, 2, "=1+1"]]
    error, formula = map(str, load(xlsx(rows)).problems)
    assert 'row 3, column length: "#DIV/0!"' in error
    assert "row 4, column length: This formula was never calculated" in formula


def test_a_faulty_last_row_is_no_footer():
    assert len(load(CSV + "Total,Paris,3\n").problems) == 1


def test_a_total_is_no_item_even_where_it_would_pass_as_one():
    columns = [Column("name", required=True), Column("length", values.integer())]
    table = load("name,length\nA,1\nB,2\nTotal,3\n", columns)
    assert [row["name"] for row in contents(table)] == ["A", "B"]
    assert len(load("name,length\nA,1\nB,2\nTotal,9\n", columns).rows) == 3


def test_an_absent_column_differs_from_a_blank_one():
    table = load("code,name,colour\n12345,,red")
    assert table.present == {"code", "name"}
    assert contents(table) == [{"code": "12345", "name": None, "length": None}]
    assert table.notes == ['Columns ignored: "colour".']


def test_a_known_layout_needs_no_header():
    def layout(row):
        return [None, "code", "name"] if row[0] == "X" else None

    table = load("X;1;name\nX;2;b\n", headerless=layout)
    assert [(row.number, row.values["code"]) for row in table.rows] == [(1, "00001"), (2, "00002")]
    assert "No row names" in refusal("Y;1;a\n", headerless=layout)


def test_records_are_read_like_rows():
    records = [{"Item No": 120, "name": "Zürich", "length": 12.5}, {"code": [1]}, 7, {}]
    table = from_records(records, "a.json", COLUMNS)
    assert [row.values for row in table.rows] == EXPECTED[:1]
    assert [problem.row for problem in table.problems] == [2, 3, 4]
    assert str(table.problems[1]).startswith("a.json, feature 3: ")
