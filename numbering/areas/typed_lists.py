"""Reads lists of cells and numbers as people type and paste them."""

import re

from django.core.exceptions import ValidationError

_NUMBER = r"(?:0[xX][0-9a-fA-F]{1,4}|[0-9]{1,8})"
_CELL = re.compile(rf"(?:([0-9]{{3}}-[0-9]{{2,3}})-)?({_NUMBER})-({_NUMBER})")
_COLUMNS = re.compile(rf"({_NUMBER})[\s,;]+({_NUMBER})")
_JOINT = re.compile(r" ?[-‐‑–—−/:] ?")


def cells(text: str, mcc_mnc: str = "", unit: str = "Line") -> tuple[str, ...]:
    """Gives "LAC-CI" in decimal. A whole cell identity must belong to the network `mcc_mnc`."""
    found = []
    for place, line in enumerate(text.splitlines(), 1):
        line = " ".join(line.split())
        if columns := _COLUMNS.fullmatch(line):
            line = "-".join(columns.groups())
        for word in re.findall(r"[^\s,;]+", _JOINT.sub("-", line)):
            where = f"{unit} {place}: “{word[:40]}”"
            if not (match := _CELL.fullmatch(word)):
                raise ValidationError(f"{where} is not a cell. Write LAC-CI, as in 1-11171.")
            if match[1] and mcc_mnc and match[1] != mcc_mnc:
                raise ValidationError(f"{where} is a cell of {match[1]}, not of {mcc_mnc}.")
            lac, ci = (int(part, 16 if "x" in part.lower() else 10) for part in match.groups()[1:])
            if max(lac, ci) > 0xFFFF:
                raise ValidationError(f"{where} is too large: LAC and CI end at 65535.")
            found.append(f"{lac}-{ci}")
    return tuple(found)


def words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\s,;]+", text))


def phone_numbers(text: str) -> tuple[str, ...]:
    """Splits a list of numbers at commas, semicolons and line breaks. Spaces may group digits."""
    found = []
    for part in re.split(r"[,;\t\r\n]", text):
        if sum(len(group) >= 7 for group in part.split()) > 1:
            raise ValidationError(f"“{part[:60]}” may be several numbers. Put commas between them.")
        found.append(re.sub(r"[\s.-]", "", part).removeprefix("+"))
    return tuple(filter(None, found))
