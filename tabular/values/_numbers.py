"""Quantities. The column decides whether a point or a comma marks the decimals."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from tabular.values._base import ColumnParser, Context, Parse, plain, shown

_POINT, _COMMA = ".", ","
_SIMPLE = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,20})?")
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?[0-9])([0-9]*|[1-9][0-9]{{0,2}}([ '{other}])[0-9]{{3}}(\2[0-9]{{3}})*)"
        rf"([{mark}][0-9]*)?([eE][-+]?[0-9]{{1,3}})?"
    )
    for mark, other in ((_POINT, _COMMA), (_COMMA, _POINT))
}


def integer(min: int | None = None, max: int | None = None) -> Parse:
    return _quantity(min, max, whole=True)


def decimal(min: float | None = None, max: float | None = None) -> Parse:
    """Returns a parser that gives a float."""
    return _quantity(min, max, whole=False)


def _readings(words: str) -> dict[str, Decimal]:
    """The number meant, by decimal mark."""
    return {
        mark: Decimal(re.sub(f"[^-+0-9eE{mark}]", "", words).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(words)
    }


def _decimal_mark(cells: Sequence[Any], context: Context) -> str | None:
    """The mark that the column proves, "" if it proves both, None if neither."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit():
            if _POINT in marks and _COMMA not in cell and cell.count(_POINT) < 2:
                continue
            with suppress(ValueError):
                words = plain(cell)
                possible = [mark for mark, form in _FORMS.items() if form.fullmatch(words)]
                if len(possible) == 1:
                    marks.update(possible)
    if _COMMA in marks:
        context.note("read with decimal commas.")
    return None if not marks else marks.pop() if len(marks) == 1 else ""


def _quantity(low: float | None, high: float | None, *, whole: bool) -> Parse:
    def fault(number: Any) -> str | None:
        if not -1e300 < number < 1e300:
            return "is too large"
        if whole and number != int(number):
            return "is not a whole number"
        if low is not None and number < low:
            return f"is below the minimum of {low}"
        if high is not None and number > high:
            return f"is above the maximum of {high}"
        return None

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        mark = _decimal_mark(cells, context)
        points = mark == _POINT or (mark is None and context.decimal_point)

        def choose(words: str) -> Any:
            readings: dict[str, Any] = _readings(words)
            if not readings:
                raise ValueError(f"{shown(words)} is not a number.")
            if not whole:
                readings = {sign: float(number) for sign, number in readings.items()}
            if mark in readings:
                return readings[mark]
            if points and _COMMA not in words and _POINT in readings:
                return readings[_POINT]
            numbers = sorted(set(readings.values()))
            fitting = [number for number in numbers if not fault(number)]
            if len(fitting) > 1:
                a, b = (f"{float(number):.15g}" for number in fitting)
                raise ValueError(
                    f"{shown(words)} can mean {a} or {b}. "
                    "Write it without a thousands separator, or with one more decimal."
                )
            return (fitting or numbers)[0]

        def parse(value: Any) -> Any:
            kind = type(value)
            if kind is int or (kind is float and math.isfinite(value)):
                number = value
            elif kind is str and value.isdigit() and value.isascii() and len(value) < 16:
                number = int(value)
            elif kind is str and points and not whole and _SIMPLE.fullmatch(value):
                number = float(value)
            else:
                number = choose(plain(value))
            if reason := fault(number):
                raise ValueError(f"{shown(value)} {reason}.")
            return int(number) if whole else float(number)

        return parse

    return ColumnParser(fit)
