"""Parsers for numbers that are identifiers, in which every digit counts."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from tabular.values._base import ColumnParser, Context, Parse, plain, shown

_RETYPE = "Format the column as text and type it again."
_EXPONENT = re.compile(r"([1-9])(?:[.,]([0-9]+))?[eE]\+?([0-9]{1,2})")
_DIGITS = re.compile(r"'?([0-9][0-9 ]*)(?:[.,]0{1,2})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'])[0-9]{3}(\1[0-9]{3})*")
_PREFIXED = re.compile(r"0[xX]([0-9a-fA-F]+)")
_HEXADECIMAL = re.compile(r"[0-9a-fA-F]+")
_SPREADSHEET_DIGITS = 15


def _digits(value: Any, width: int | None = None) -> str:
    if type(value) is str and value.isdigit() and value.isascii() and len(value) < 50:
        return value
    words = plain(value)
    if isinstance(value, float) and value >= 10**_SPREADSHEET_DIGITS:
        raise ValueError(f"The spreadsheet kept only 15 digits of {shown(words)}. {_RETYPE}")
    if match := _DIGITS.fullmatch(words):
        return match[1].replace(" ", "")
    if match := _EXPONENT.fullmatch(words):
        kept, needed = 1 + len(match[2] or ""), int(match[3]) + 1
        if min(kept, _SPREADSHEET_DIGITS) < needed:
            raise ValueError(f"{shown(words)} has lost digits in a spreadsheet. {_RETYPE}")
        if (number := Decimal(words.replace(",", "."))) == int(number):
            return str(int(number))
    if _GROUPED.fullmatch(words):
        bare = re.sub(r"\D", "", words)
        # 12.000 may be twelve, unless the width says otherwise.
        if len(bare) == width or (width is None and not words.endswith("000")):
            return bare
    raise ValueError(f"{shown(words)} should be digits only.")


def digits(width: int | None = None) -> Parse:
    """A string of digits. With a width, zeros that a spreadsheet stripped are put back."""

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        restored = False

        def parse(value: Any) -> str:
            nonlocal restored
            found = _digits(value, width)
            if width is None:
                if not isinstance(value, str):
                    context.note("stored as numbers, so any leading zeros are lost.")
            elif len(found) > width:
                raise ValueError(f"{shown(value)} has {len(found)} digits, not {width}.")
            elif len(found) < width:
                found = found.zfill(width)
                if not restored:
                    context.note(f"leading zeros restored, as in {found} for {value}.")
                    restored = True
            return found

        return parse

    return ColumnParser(fit)


def identifier(max: int, *, base: int | None = None) -> Parse:
    """An int from 0 to `max`. The column decides between base 10 and 16, unless `base` does."""

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        bare = {words for words in map(str, cells) if _HEXADECIMAL.fullmatch(words)}
        # 1E3 does not prove hexadecimal, since it is also a way to write a thousand.
        lettered = sum(not w.isdigit() and not _EXPONENT.fullmatch(w) for w in bare)
        hexadecimal = base == 16 or (base is None and lettered * 2 > len(bare))
        if hexadecimal:
            context.note("read as hexadecimal.")

        def parse(value: Any) -> int:
            words = plain(value)
            if match := _PREFIXED.fullmatch(words):
                number = int(match[1], 16)
            elif hexadecimal:
                if not _HEXADECIMAL.fullmatch(words):
                    raise ValueError(
                        f"{shown(words)} is not hexadecimal, as the rest of the column is."
                    )
                number = int(words, 16)
            elif not words.isdigit() and _HEXADECIMAL.fullmatch(words):
                raise ValueError(
                    f"{shown(words)} seems to be hexadecimal in a column of decimal numbers. "
                    "Write 0x before every hexadecimal value."
                )
            else:
                number = int(_digits(value))
            if number > max:
                raise ValueError(f"{shown(words)} is above the maximum of {max}.")
            return number

        return parse

    return ColumnParser(fit)
