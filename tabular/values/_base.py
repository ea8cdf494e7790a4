"""What the parsers share."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any

from tabular._formulas import CUT

Parse = Callable[[Any], Any]

UNCALCULATED = "#UNCALCULATED!"
_ERROR = re.compile(r"#(N/A|NV|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|WERT|BEZUG|ZAHL)!|##+)")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x2007: " ", 0x200B: None, 0xFEFF: None, 0xAD: None}
_LONGEST_NUMBER = 100


@dataclass(slots=True)
class Context:
    """What a parser may know of the file, and where it tells what it decided."""

    decimal_point: bool = True
    notes: list[str] = field(default_factory=list)
    heading: str = ""

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)


@dataclass(frozen=True, slots=True)
class ColumnParser:
    """A parser that looks at the whole column first. Called on one value, it sees only that one."""

    fit: Callable[[Sequence[Any], Context], Parse]

    def __call__(self, value: Any) -> Any:
        value = tidy(value)
        return None if value is None else self.fit((value,), Context())(value)


def fitted(parse: Parse, cells: Sequence[Any], context: Context) -> Parse:
    return parse.fit(cells, context) if isinstance(parse, ColumnParser) else parse


def tidy(value: Any) -> Any:
    """Undo what cannot be seen: padding, composed accents, 12.0 for 12. A blank is None."""
    if isinstance(value, str):
        if not (value.isascii() and value.isprintable()):
            value = unicodedata.normalize("NFC", value.translate(_INVISIBLE))
            value = value.replace("\r\n", "\n").replace("\r", "\n").strip().strip("\0")
        return value.strip() or None
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def shown(value: Any) -> str:
    words = str(value)
    words = words if len(words) <= 40 else words[:40] + "…"
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in words) + '"'


def written(value: Any) -> str:
    """Returns a tidy value's text. Raises ValueError if the spreadsheet has lost what was typed."""
    if isinstance(value, str):
        if value[0] == "#":
            if value == UNCALCULATED:
                raise ValueError(
                    "This formula was never calculated. Open the file in a spreadsheet and save it."
                )
            if _ERROR.fullmatch(value):
                raise ValueError(f"{shown(value)} is a spreadsheet's error. Type the value.")
        if not value.isprintable() and _CONTROL.search(value):
            raise ValueError(f"{shown(value)} holds a control character. Type it again.")
        if value.endswith(CUT):
            raise ValueError("The export cut this value to fit a spreadsheet. Export as CSV.")
        return value
    if isinstance(value, date | time | timedelta):
        raise ValueError(
            f"The spreadsheet turned this into the date or time {value}. "
            "Format the column as text and type it again."
        )
    if isinstance(value, list | tuple | dict):
        raise ValueError(f"{shown(value)} is not a single value.")
    return str(value).lower() if isinstance(value, bool) else str(value)


def plain(value: Any) -> str:
    """The text of something short and numeric, with ordinary digits and signs."""
    words = written(value)
    if len(words) > _LONGEST_NUMBER:
        raise ValueError(f"{shown(words)} is too long.")
    if words.isascii():
        return words
    # NFKC would also turn 10² into 102.
    return "".join(c if c in "⁰¹²³⁴⁵⁶⁷⁸⁹" else _ordinary(c) for c in words)


def _ordinary(character: str) -> str:
    return {"−": "-", "–": "-", "’": "'"}.get(character) or unicodedata.normalize("NFKC", character)


def words_of(heading: str) -> list[str]:
    """The words of a heading as keys, however they are joined: lineSpeed_mph has three."""
    return [
        key(word) for word in re.findall(r"[^\W_]+", re.sub("([a-z])([A-Z])", r"\1 \2", heading))
    ]


def key(words: str) -> str:
    """A name without its case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", words).casefold()))
