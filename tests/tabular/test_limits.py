import gzip
import random

import openpyxl
import pytest

from tabular import Refused, limits
from tests.tabular.files import CSV, ROWS, load, ods, refusal, saved, xls, xlsx, zipped


@pytest.mark.parametrize(
    ("limit", "value", "data", "message"),
    [
        ("FILE_BYTES", limits.MB, b"a" * (limits.MB + 1), "larger than 1 MB"),
        ("UNPACKED_BYTES", limits.MB, gzip.compress(bytes(2 * limits.MB)), "more than 1 MB"),
        ("UNPACKED_BYTES", limits.MB, zipped({"content.xml": bytes(2 * limits.MB)}), "than 1 MB"),
        ("ARCHIVE_MEMBERS", 2, xlsx(ROWS), "more than 2 parts"),
        ("ROWS", 1, CSV, "more than 1 rows"),
        ("COLUMNS", 2, CSV, "more than 2 columns"),
        ("CELLS", 8, CSV, "more than 8 cells"),
        ("CELLS", 8, xlsx(ROWS), "reaches row 3 and column 3"),
    ],
    ids=range(8),
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, value, data, message):
    monkeypatch.setattr(limits, limit, value)
    assert message in refusal(data)


def test_an_endless_cell_is_refused():
    assert "row 2: A cell is longer" in refusal("code\n" + "1" * (limits.CELL_CHARACTERS + 1))


def test_archives_do_not_nest():
    assert "within an archive" in refusal(gzip.compress(gzip.compress(CSV.encode())))
    assert "within an archive" in refusal(zipped({"a.zip": zipped({"a.csv": CSV})}))


@pytest.mark.parametrize("corner", ["XFD1048576", "SF60000"])
def test_a_sparse_giant_sheet_is_refused(corner):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[corner] = "code"
    assert "too many cells" in refusal(saved(book))


def test_the_empty_rows_that_fill_an_ods_sheet_do_not_count():
    padding = (
        '<table:table-row table:number-rows-repeated="1048570">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    assert len(load(ods(ROWS, padding)).rows) == 2


def test_problems_past_the_limit_are_counted(monkeypatch):
    monkeypatch.setattr(limits, "PROBLEMS", 2)
    table = load("code\n" + "x\n" * 5)
    assert (table.rows, table.problems[-1].message) == ([], "3 more rows have faults.")


@pytest.mark.parametrize(
    ("sample", "rounds"),
    [
        (CSV.encode(), 300),
        (CSV.encode("utf-16"), 200),
        (gzip.compress(CSV.encode(), mtime=0), 200),
        (zipped({"a.csv": CSV}), 300),
        (xlsx(ROWS), 6),
        (xls(ROWS), 6),
        (ods(ROWS), 6),
    ],
    ids=["csv", "utf-16", "gzip", "zip", "xlsx", "xls", "ods"],
)
def test_a_corrupt_file_is_read_or_refused_by_name(sample, rounds):
    chance, refused = random.Random(1), 0
    for attempt in range(rounds):
        data = bytearray(sample[: chance.randrange(5, len(sample))] if attempt % 4 == 0 else sample)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            load(bytes(data))
        except Refused as error:
            assert str(error).startswith("items.csv")
            refused += 1
    assert refused
