"""Which dispatchers the switch rang, and who answered, as its mirrored signalling shows."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from reportlab.platypus import Flowable

from acknowledgement_centre.analysis.report import style
from acknowledgement_centre.analysis.report.style import para, when
from acknowledgement_centre.calls.dispatcher_legs import DispatcherLeg, legs_of
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.web.page_tags import span
from numbering import wire
from numbering.naming import load_names

_NOT_SEEN = "Not seen"


def section(call: Call) -> Iterator[Flowable]:
    if not (legs := legs_of(call)):
        return
    names, start = load_names(), call.started_at
    rows = [
        [
            _cell(wire.name_radio(leg.dispatcher, names) or "Unrecognised number", leg.dispatcher),
            _cell(_time(leg.began_at, start), "Called in" if leg.dialled else ""),
            _answer(leg, call),
            _cell(_time(leg.ended_at, start), leg.ending_in_words)
            if leg.ended_at or not call.running
            else "",
        ]
        for leg in legs
    ]
    yield para("Dispatchers", style.SUBHEADING)
    yield style.table(["Dispatcher", "Rung", "Answered", "Ended"], rows, [42, 17, 18, 23])
    if not (call.running or call.end_reported):
        yield para(
            "The switch was not seen to release the last dispatcher, so the radios may have stayed "
            "in the call for longer.",
            style.FOOTNOTE,
        )


def _answer(leg: DispatcherLeg, call: Call) -> list[Any]:
    if leg.answered_at:
        wait = f"after {span(leg.wait)}" if leg.wait and not leg.dialled else ""
        return _cell(when(leg.answered_at, call.started_at), wait)
    if leg.answered:
        return _cell("Yes", "time not seen")
    if call.running and not leg.ended_at:
        return _cell("Not yet", "")
    return [para("No answer" if leg.ended_at else "No answer seen", style.ALERT)]


def _time(at: datetime | None, start: datetime) -> str:
    return when(at, start) if at else _NOT_SEEN


def _cell(text: str, remark: str) -> list[Any]:
    return [para(text), para(remark, style.SMALL)]
