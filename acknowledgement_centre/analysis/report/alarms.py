"""A call's alarms, and who acknowledged them."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from reportlab.platypus import Flowable

from acknowledgement_centre.analysis.report import style
from acknowledgement_centre.analysis.report.style import para, when
from acknowledgement_centre.calls import call_ids
from acknowledgement_centre.calls.models import Alarm, Call
from acknowledgement_centre.web.page_tags import span


def of(call: Call) -> list[Alarm]:
    anchors = list(call_ids.anchors_of([call.id]))
    return list(Alarm.objects.filter(anchor__in=anchors).order_by("raised_at", "id"))


def count(alarms: Sequence[Alarm]) -> str:
    if not alarms:
        return "No alarm was raised."
    acknowledged = sum(bool(alarm.acknowledged_at) for alarm in alarms)
    cleared = sum(bool(alarm.cleared_at) for alarm in alarms)
    return f"Alarms: {len(alarms):,} raised, {acknowledged:,} acknowledged, {cleared:,} cleared."


def section(alarms: Sequence[Alarm], start: datetime) -> Iterator[Flowable]:
    yield para("Alarms", style.SUBHEADING)
    if not alarms:
        yield para(count(alarms), style.BODY)
        return
    rows = [[when(a.raised_at, start), _text(a, start), _acknowledgement(a, start)] for a in alarms]
    yield style.table(["Raised", "What the alarm said", "Acknowledged"], rows, [15, 60, 25])


def _text(alarm: Alarm, start: datetime) -> list[Any]:
    said = [para(alarm.text)]
    if alarm.cleared_at:
        cleared = f"Cleared at {when(alarm.cleared_at, start)}: its reason no longer held."
        said.append(para(cleared, style.SMALL))
    return said


def _acknowledgement(alarm: Alarm, start: datetime) -> list[Any]:
    if not (at := alarm.acknowledged_at):
        return [para("Not acknowledged", style.CELL if alarm.cleared_at else style.ALERT)]
    after = f"{when(at, start)}, after {span(at - alarm.raised_at)}"
    return [para(f"By {alarm.acknowledged_by[:150]}"), para(after, style.SMALL)]
