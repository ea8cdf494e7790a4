"""The records behind a call's verdicts, each with its event time and its arrival."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from reportlab.platypus import Flowable

from acknowledgement_centre.analysis.report import style
from acknowledgement_centre.analysis.report.style import para, when
from acknowledgement_centre.calls.reconstruction import (
    Evidence,
    Position,
    Reconstruction,
    Train,
    Verdict,
)
from acknowledgement_centre.calls.views import train_list
from acknowledgement_centre.web.page_tags import span

_HEADER, _SHARES = ["Event time", "Record", "Arrival"], [22, 61, 17]
_BY_POSITION = {Verdict.NOT_CALLED, Verdict.UNKNOWN}


def of_switch(found: Reconstruction) -> Iterator[Flowable]:
    start, rows = found.window.start.at, []
    events = found.call.events.exclude(event="leg").order_by("at", "message")
    for event, at, fnr, msisdn, message, arrival in events.values_list(
        "event", "at", "fnr", "msisdn", "message", "message__received_at"
    ):
        who = " · ".join(filter(None, [fnr, msisdn and f"MSISDN {msisdn}"]))
        text = f"The call {event}ed" + (who and f". Its initiator: {who}")
        arrived = [para(when(arrival, start)), para(f"Message {message}", style.SMALL)]
        rows.append([when(at, start), text, arrived])
    if rows:
        yield para("What the switch reported", style.SUBHEADING)
        yield style.table(_HEADER, rows, _SHARES)


def of_radios(found: Reconstruction) -> Iterator[Flowable]:
    """For each radio that needs attention, was not called, or is in doubt."""
    explained = {id(line.lead) for line in train_list.lines(found) if not line.quiet}
    for number, train in enumerate(found.trains, 1):
        if not (train.verdict.warning or train.verdict in _BY_POSITION or id(train) in explained):
            continue
        if not (items := train.evidence):
            continue
        yield para(f"Records of {number}. {train.name}: {train.verdict.label}", style.SUBHEADING)
        yield style.table(_HEADER, [_row(item, train, found) for item in items], _SHARES)
        if repeated := _not_listed(train, items):
            same = "in the same cell or place as the one before"
            yield para(f"Not listed: {repeated:,} position(s) in between, {same}.", style.FOOTNOTE)


def _not_listed(train: Train, items: list[Evidence]) -> int:
    """Without this count, a train that reported throughout would seem to have been out of sight."""
    listed = [item.at for item in items if item.kind == "position"]
    between = sum(listed[0] <= p.at <= listed[-1] for p in train.positions) if listed else 0
    return between - len(listed)


def _row(item: Evidence, train: Train, found: Reconstruction) -> list[Any]:
    start = found.window.start.at
    time = [para(f"{'≈ ' * item.estimated}{when(item.at, start)}")]
    record = [para(item.text)]
    if item.kind == "position":
        time.append(para(_beside_the_call(item.at, found), style.SMALL))
        same = (p for p in train.positions if (p.at, p.received_at) == (item.at, item.received_at))
        if reported := " or ".join(dict.fromkeys(filter(None, map(_as_reported, same)))):
            record.append(para(f"Reported: {reported}", style.SMALL))
    return [time, record, when(item.received_at, start) if item.received_at else ""]


def _beside_the_call(at: datetime, found: Reconstruction) -> str:
    start, end = found.window.start.at, found.window.end.at
    if at < start:
        return f"{span(start - at)} before the call"
    return f"{span(at - end)} after the call" if at > end else "During the call"


def _as_reported(position: Position) -> str:
    """The figures from which an investigator can place the train without this report."""
    said = []
    if position.report.has_coordinates:
        within = "" if position.accuracy is None else f" ± {position.accuracy:,} m"
        said.append(f"latitude {position.lat:.5f}, longitude {position.lon:.5f}{within}")
    if position.speed is not None:
        said.append(f"{position.speed} km/h")
    if position.balise:
        said.append(f"balise {position.balise}")
    return ", ".join(said)
