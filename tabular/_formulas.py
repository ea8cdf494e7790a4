"""Escapes CSV text that a spreadsheet would run as a formula. Reading undoes the escape."""

import re

# Where the list separator is a semicolon, Excel starts a cell after any semicolon or line
# break of a comma-separated file, quoted or not.
_START = r'((?:^|[;\t\r\n])[^\S\t\r\n]*+(?:"[" ]*+)?)'
_SIGN = r"(?='*+[-=+@＝＋－＠])"
_RISKY = re.compile(_START + _SIGN)
_PLAIN = re.compile(r"\w[^;\t\r\n]*+")  # never risky, and far quicker to tell
_GUARDED = re.compile(_START + "'" + _SIGN)
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]+)?")
_PINNED = re.compile(r'="([^"]*)"')
_NUMBER_LIKE = re.compile(r"\+?[0-9][0-9 .,:/Ee-]{0,200}")

CUT = " [cut: too long for a spreadsheet cell]"


def guard(text: str, *, pin: bool = False) -> str:
    if pin and _NUMBER_LIKE.fullmatch(text):
        return f'="{text}"'
    if _PLAIN.fullmatch(text) or not _RISKY.search(text) or _NEGATIVE.fullmatch(text):
        return text
    return _RISKY.sub(r"\1'", text)


def unguard(text: str) -> str:
    if pinned := _PINNED.fullmatch(text):
        return pinned[1]
    return _GUARDED.sub(r"\1", text) if "'" in text else text
