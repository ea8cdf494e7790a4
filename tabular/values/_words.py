"""Text, choices and lists."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from tabular.values._base import (
    ColumnParser,
    Context,
    Parse,
    fitted,
    key,
    shown,
    tidy,
    written,
)

_YES = ("yes", "y", "true", "t", "1", "x", "on", "ja", "wahr", "waar", "oui", "vrai", "si", "vero")
_NO = ("no", "n", "false", "f", "0", "off", "nein", "nee", "falsch", "onwaar", "non", "faux")
_TRUTH = dict.fromkeys(_YES, True) | dict.fromkeys((*_NO, "falso"), False)
_ITEM = re.compile(r"[^\s,;]+")


def text(value: Any) -> Any:
    value = tidy(value)
    if value is None:
        return None
    if isinstance(value, float) and 1e15 <= abs(value) < float("inf"):
        raise ValueError(
            f"The spreadsheet rounded this to {value:.14E}. "
            "Format the column as text and type it again."
        )
    return written(value)


def boolean(value: Any) -> Any:
    if (words := text(value)) is None:
        return None
    if (truth := _TRUTH.get(_label(words))) is None:
        raise ValueError(f"{shown(words)} is neither yes nor no.")
    return truth


def choice(mapping: Mapping[Any, Any]) -> Parse:
    """One of the mapping's keys, in any case and spacing, gives its value."""
    exact = {str(name): result for name, result in mapping.items()}
    loose: dict[str, list[Any]] = {}
    for name, result in exact.items():
        if result not in loose.setdefault(_label(name), []):
            loose[_label(name)].append(result)

    def parse(value: Any) -> Any:
        if (words := text(value)) is None:
            return None
        if words in exact:
            return exact[words]
        if len(results := loose.get(_label(words), [])) == 1:
            return results[0]
        names = ", ".join(list(exact)[:20]) + (", …" if len(exact) > 20 else "")
        raise ValueError(f"{shown(words)} is not one of: {names}.")

    return parse


def _label(words: str) -> str:
    # Punctuation in a number means something: -1 is not 1, nor is 1.0 ten.
    if number := re.fullmatch(r"(-?[0-9]+)(?:[.,]0{1,2})?|[-+0-9.,]+", words):
        return number[1] or words
    return key(words) or words


def many(parser: Parse) -> Parse:
    """A list, separated by spaces, commas, semicolons or line breaks."""

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        parse_item = fitted(parser, [item for cell in cells for item in _items(cell)], context)

        def parse(value: Any) -> Any:
            if isinstance(value, float) and not value.is_integer():
                raise ValueError(
                    f"The spreadsheet read this list as the number {value}. "
                    "Format the column as text and separate the items by spaces."
                )
            if isinstance(value, str):
                written(value)
            return [parse_item(item) for item in _items(value)] or None

        return parse

    return ColumnParser(fit)


def _items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return _ITEM.findall(value)
    if isinstance(value, list | tuple):
        return [item for item in map(tidy, value) if item is not None]
    return [value]
