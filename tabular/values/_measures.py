"""Quantities with a unit, and angles in degrees, minutes and seconds."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from tabular.values._base import ColumnParser, Context, Parse, fitted, key, plain, shown, words_of
from tabular.values._numbers import decimal, integer

METRES = {"m": 1, "km": 1000, "mi": 1609.344, "ft": 0.3048} | {
    **dict.fromkeys(("metres", "meters", "meter"), 1),
    **dict.fromkeys(("kilometres", "kilometers"), 1000),
    "miles": 1609.344,
}
KM_PER_HOUR = {"km/h": 1, "kph": 1, "mph": 1.609344, "mi/h": 1.609344, "m/s": 3.6, "knots": 1.852}

_WITH_UNIT = re.compile(r"(.*[0-9])\s*([A-Za-z][A-Za-z/]*)\.?")
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"{_PART}(?:\s*[°ºo˚d:\s-]\s*(?:{_PART}(?:\s*['′m:\s-]\s*(?:{_PART}\s*(?:\"|''|′′|”)?)?)?)?)?"
)
_PACKED = re.compile(r"([0-9]{2,3})([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?)")


def measure(units: Mapping[str, float], low: float = 0, high: float | None = None) -> Parse:
    """A whole number of the first unit. A value, or else the heading, may name another."""
    factors, own = {key(unit): factor for unit, factor in units.items()}, next(iter(units))

    def split(value: Any) -> tuple[Any, str]:
        match = _WITH_UNIT.fullmatch(value[:100]) if isinstance(value, str) else None
        return (match[1], match[2]) if match and key(match[2]) in factors else (value, "")

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        numbers = [split(cell)[0] for cell in cells]
        whole, exact = (fitted(kind(0), numbers, context) for kind in (integer, decimal))
        headed = _unit_of(context.heading, units)

        def parse(value: Any) -> int:
            number, unit = split(value)
            factor, amount = factors[key(unit or headed or own)], None
            if factor == 1:
                with suppress(ValueError):  # being whole settles what 4,000 means
                    amount = whole(number)
            if amount is None:
                amount = round(exact(number) * factor)
                how = "rounded to whole" if factor == 1 else f"converted from {unit or headed} to"
                context.note(f"{how} {own}.")
            if amount < low:
                raise ValueError(f"{shown(value)} is below the minimum of {low} {own}.")
            if high is not None and amount > high:
                raise ValueError(f"{shown(value)} is above the maximum of {high} {own}.")
            return int(amount)

        return parse

    return ColumnParser(fit)


def _unit_of(heading: str, units: Mapping[str, float]) -> str:
    words = words_of(heading)
    runs = {"".join(words[start : start + n]) for n in (1, 2) for start in range(len(words))}
    for unit in sorted(units, key=len, reverse=True):
        # Inside a word, only a unit that ends no ordinary word counts: rangekm, speedmph.
        attached = re.fullmatch("km|kmh|[km]ph", key(unit)) and key(heading).endswith(key(unit))
        if attached or key(unit) in runs:
            return unit
    return ""


def degrees(hemispheres: str, most: float = 180) -> Parse:
    """A decimal number, or degrees with minutes and seconds. `hemispheres` is "NS" or "EW"."""

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        number = fitted(decimal(-most, most), cells, context)

        def parse(value: Any) -> float:
            try:
                return float(number(value))
            except ValueError:
                if not isinstance(value, str) or (angle := _angle(value, hemispheres)) is None:
                    raise
            context.note("read as degrees with minutes, seconds or a hemisphere.")
            return angle

        return parse

    return ColumnParser(fit)


def _angle(value: str, hemispheres: str) -> float | None:
    text = re.sub(r"(m\s*[0-9.,]+)s", r'\1"', plain(value))  # 21s after 05m is seconds, not south
    letters = re.findall("[NSEW]", text.upper())
    # A letter inside stands for the degree sign, as in 16E21'06".
    text = re.sub(r"(?<=[0-9])[NSEW](?=[0-9]{1,2}[^0-9])", "°", text, flags=re.I)
    text = text.strip("NSEWnsew ")
    minus, text = text.startswith("-"), text.lstrip("+-")
    match = _ANGLE.fullmatch(text) or (_PACKED.fullmatch(text) if letters else None)
    if not match or letters[1:] or (text == value.lstrip("+-") and re.fullmatch("[0-9.,]+", text)):
        return None
    parts = [float(part.replace(",", ".")) for part in match.groups() if part]
    if letters and letters[0] not in hemispheres:
        raise ValueError(
            f"{shown(value)} has {letters[0]} where {' or '.join(hemispheres)} belongs. "
            "Are latitude and longitude in each other's column?"
        )
    if minus and letters:
        raise ValueError(f"{shown(value)} has both a minus and a hemisphere. Keep one.")
    angle = sum(part / 60**place for place, part in enumerate(parts))
    if angle > 180 or any(p >= 60 for p in parts[1:]) or any(p % 1 for p in parts[:-1]):
        raise ValueError(f"{shown(value)} is not an angle in degrees, minutes and seconds.")
    return round(-angle if minus or hemispheres[1] in letters else angle, 6)
