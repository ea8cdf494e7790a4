"""Where the marks of a plot go. Places are percentages, so text keeps its size at any width."""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from acknowledgement_centre.analysis.statistics.figures import REQUIRED_PERCENT, Tally
from acknowledgement_centre.analysis.statistics.queries import Row

Plot = dict[str, Any]

_MOST_LABELS = 6
_KM_PER_DEGREE = 111.2


def columns(values: Mapping[str, int]) -> Plot:
    unit = _round_up(max(*values.values(), 1) / 4)
    top = unit * max(1, math.ceil(max(values.values()) / unit))
    width = min(70 / len(values), 9)
    marks = [
        {
            "label": label,
            "value": value,
            "x": _share(_middle(place, len(values)) - width / 2),
            "width": _share(width),
            "y": _share(100 - 100 * value / top),
            "height": _share(100 * value / top),
        }
        for place, (label, value) in enumerate(values.items())
    ]
    grid = [(_share(100 - 100 * n / top), f"{n:,}") for n in range(0, top + 1, unit)]
    return {"columns": marks, "grid": grid, "labels": _labels(list(values))}


def punctuality(tallies: Mapping[str, Tally]) -> Plot:
    """Plots dots and not bars, because the scale does not start at zero."""
    lowest = min((t.percent for t in tallies.values() if t.percent is not None), default=100)
    span = next(span for span in (4, 8, 20, 40, 100) if lowest >= 100 - span)

    def height(percent: float) -> str:
        return _share((100 - percent) / span * 100)

    dots = [
        {"label": label, "tally": t, "x": _share(_middle(at, len(tallies))), "y": height(t.percent)}
        for at, (label, t) in enumerate(tallies.items())
        if t.percent is not None
    ]
    grid = [(height(n), f"{n}%") for n in range(100 - span, 101, span // 4)]
    limit = height(REQUIRED_PERCENT)
    return {"dots": dots, "grid": grid, "limit": limit, "labels": _labels(list(tallies))}


def bars(rows: Sequence[Row], key: str) -> list[Row]:
    most = max((row[key] for row in rows), default=1)
    return [row | {"bar": _share(100 * row[key] / most)} for row in rows]


def places(rows: Sequence[Row], cells: Sequence[tuple[float, float]]) -> Plot:
    """Circles whose area is the number of losses, among the cells, on a sheet of 480 by 320."""
    if not rows:
        return {}
    north, south = (end(row["latitude"] for row in rows) for end in (max, min))
    east, west = (end(row["longitude"] for row in rows) for end in (max, min))
    squeeze = math.cos(math.radians((north + south) / 2))
    scale = min(400 / max((east - west) * squeeze, 0.5), 230 / max(north - south, 0.3))

    def spot(latitude: float, longitude: float) -> tuple[int, int]:
        x = 240 + (longitude - (east + west) / 2) * squeeze * scale
        return round(x), round(150 - (latitude - (north + south) / 2) * scale)

    circles = []
    for number, row in enumerate(rows, 1):
        radius = max(8, round(20 * math.sqrt(row["losses"] / rows[0]["losses"])))
        circles.append((number, *spot(row["latitude"], row["longitude"]), radius, row["losses"]))
    dots = {spot(*cell) for cell in cells}
    km = _round_up(50 / scale * _KM_PER_DEGREE)
    return {
        "circles": circles,
        "cells": "".join(f"M{x} {y}h0" for x, y in dots if 0 < x < 480 and 0 < y < 290),
        "km": km,
        "ruler": round(km / _KM_PER_DEGREE * scale),
    }


def name_of(day: date, step: str, with_year: bool) -> str:
    if step == "month":
        return f"{day:%b %Y}"
    return f"{day.day} {day:%b %Y}" if with_year else f"{day.day} {day:%b}"


def _labels(names: Sequence[str]) -> list[tuple[str, str]]:
    every = 1 if len(names) <= _MOST_LABELS + 1 else math.ceil(len(names) / _MOST_LABELS)
    return [(_share(_middle(at, len(names))), names[at]) for at in range(0, len(names), every)]


def _middle(place: int, of: int) -> float:
    return 100 * (place + 0.5) / of


def _round_up(least: float) -> int:
    """Rounds up to 1, 2, 5, 10, 20 and so on."""
    power = 10 ** math.floor(math.log10(max(least, 1)))
    return next(n * power for n in (1, 2, 5, 10) if n * power >= least)


def _share(percent: float) -> str:
    return f"{percent:.2f}%"
