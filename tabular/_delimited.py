"""Separated text to rows."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from tabular import limits
from tabular._decoding import NOT_A_TABLE
from tabular._formulas import unguard
from tabular._layout import Names, find_header
from tabular.table import Problem, Refused

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(\r\n|\r|\n)', re.I)
_OTHER_FORMAT = re.compile(r'\s*(<\?xml|<!doctype|<html|<table|\[?\s*+\{\s*")', re.I)
_SAMPLE = 200_000

csv.field_size_limit(max(csv.field_size_limit(), limits.CELL_CHARACTERS))


def split(text: str, names: Names) -> tuple[list[list[str]], str]:
    """The rows, as a spreadsheet would number them, and their separator."""
    if _OTHER_FORMAT.match(text[:1000]):
        raise Refused(NOT_A_TABLE)
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if hint := _HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:_SAMPLE], candidate, names))
    if text.count(separator) > 2 * limits.CELLS:
        raise Refused(f"The table has more than {limits.CELLS:,} cells. Split it.")
    rows = _rows(text, separator, strict=True)
    if "'" in text or '="' in text:
        rows = [[unguard(c) if "'" in c or '="' in c else c for c in row] for row in rows]
    return rows, separator


def _fit(head: str, separator: str, names: Names) -> tuple[int, int, int]:
    """Scores a separator: by known headings found, then rows of the same width, then that width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(head, None), delimiter=separator, skipinitialspace=True)
        rows.extend(islice(filter(None, reader), 2 * limits.HEADER_ROWS))
    index, known = find_header(rows, names)
    widths = Counter(map(len, rows))
    if known:
        width = len(rows[index])
    else:
        width = max(widths, key=lambda width: widths[width] * (width > 1), default=0)
    return len(known), widths[width] if known or width > 1 else 0, width


def _rows(text: str, separator: str, *, strict: bool) -> list[list[str]]:
    lines = io.TextIOWrapper(
        io.BytesIO(text.encode("utf-8", "surrogatepass")), "utf-8", "surrogatepass", newline=""
    )
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    rows: list[list[str]] = []
    cells = 0

    def refuse(message: str) -> Refused:
        return Refused(Problem(len(rows) + 1, None, message))

    unclosed = 'A quote (") opens in this row and is not closed properly.'
    try:
        for row in reader:
            cells += len(row)
            if not strict and reader.line_num > len(rows) + 1:
                raise refuse(unclosed)
            if len(row) > limits.COLUMNS:
                raise refuse(f"The row has more than {limits.COLUMNS} columns.")
            if len(rows) >= limits.ROWS + limits.HEADER_ROWS:
                raise Refused(f"The table has more than {limits.ROWS:,} rows. Split it.")
            if cells > limits.CELLS:
                raise Refused(f"The table has more than {limits.CELLS:,} cells. Split it.")
            rows.append(row)
    except csv.Error as error:
        if "field limit" in str(error):
            raise refuse(
                f"A cell is longer than {limits.CELL_CHARACTERS:,} characters, "
                "or a quote is not closed."
            ) from None
        if strict and "expected after" in str(error):
            # Text after a closing quote is harmless, provided that no row swallows the next.
            return _rows(text, separator, strict=False)
        raise refuse(unclosed) from None
    return rows
