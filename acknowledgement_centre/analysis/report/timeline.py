"""A call's radios on one axis of event time, as vectors."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from reportlab.graphics.shapes import Circle, Drawing, Line, Rect, String
from reportlab.lib.colors import white

from acknowledgement_centre.analysis.report import style
from acknowledgement_centre.calls.reconstruction import Moment, Reconstruction, Train
from acknowledgement_centre.calls.views.timeline import Axis

LEGEND = (
    "A bar is the time in the call, dark for the initiator and hollow if its times are in doubt. "
    "A ring is a radio that stayed out. The line before either shows how much earlier it may lie. "
    "The shaded band is the call."
)
_LANE, _HEAD, _LANES = 14, 16, 40
_LEFT, _RIGHT = 150, style.WIDTH - 135


def drawings(found: Reconstruction) -> Iterator[Drawing]:
    """Splits the timeline into drawings that each fit a page."""
    start, end = found.window.start.at, found.window.end.at
    trusted = [a for train in found.trains for a in train.facts.accounts if not a.doubts]
    first = (
        min([start, *(Moment.of(a.started_at).first for a in trusted)]) - start
    ).total_seconds()
    last = (max([end, *(a.ended_at for a in trusted)]) - start).total_seconds()
    margin = max(1.0, (last - first) * 0.04)
    axis = Axis(start, first - margin, last + margin)
    numbered = list(enumerate(found.trains, 1))
    for at in range(0, len(numbered), _LANES):
        yield _drawing(axis, end, numbered[at : at + _LANES])


def _drawing(axis: Axis, end: datetime, trains: Sequence[tuple[int, Train]]) -> Drawing:
    height = _LANE * len(trains)
    drawing = Drawing(style.WIDTH, height + _HEAD)
    left, right = _x(axis, axis.origin), _x(axis, end)
    drawing.add(Rect(left, 0, right - left, height, **style.paint(style.ACCENT_SOFT)))
    for tick in axis.ticks():
        x = _LEFT + float(tick.x.removesuffix("%")) / 100 * (_RIGHT - _LEFT)
        drawing.add(Line(x, 0, x, height + 2, strokeColor=style.LINE, strokeWidth=0.4))
        drawing.add(_words(x, height + 5, tick.label, style.MUTED, textAnchor="middle"))
    for lane, (number, train) in enumerate(trains):
        y = height - _LANE * (lane + 0.5)
        name = style.fitted(f"{number}. {train.name}", 7.5, _LEFT - 6)
        drawing.add(_words(0, y - 2.5, name, style.TEXT))
        colour = style.WARNING if train.verdict.warning else style.MUTED
        drawing.add(_words(_RIGHT + 6, y - 2.5, train.verdict.label, colour))
        for account in train.facts.accounts:
            left, right = _x(axis, account.started_at), _x(axis, account.ended_at)
            colour = style.ACCENT if account.role == "initiator" else style.ACCENT_MID
            edge = account.started_at if account.heard else account.ended_at
            earliest = _x(axis, Moment.of(edge, trusted=not account.doubts).first)
            drawing.add(Line(earliest, y, _x(axis, edge), y, strokeColor=colour, strokeWidth=0.5))
            if not account.heard:
                drawing.add(Circle(right, y, 3, fillColor=white, strokeColor=style.MUTED))
                continue
            fill, width = white if account.doubts else colour, max(2, right - left)
            drawing.add(Rect(left, y - 3, width, 6, 1, 1, **style.paint(fill, colour)))
    return drawing


def _x(axis: Axis, at: datetime) -> float:
    return _LEFT + axis.place(at) / 100 * (_RIGHT - _LEFT)


def _words(x: float, y: float, text: str, colour: Any, **more: Any) -> String:
    return String(x, y, text, fontName=style.REGULAR, fontSize=7.5, fillColor=colour, **more)
