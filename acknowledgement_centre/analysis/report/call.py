"""The part of a report that is about one call."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from reportlab.platypus import Flowable, KeepTogether

from acknowledgement_centre.analysis.report import (
    alarms,
    dispatchers,
    lead,
    map,
    records,
    style,
    timeline,
)
from acknowledgement_centre.analysis.report.style import para, when
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.models import Doubt
from acknowledgement_centre.calls.reconstruction import Reconstruction, Train


def section(named: wording.NamedCall, found: Reconstruction) -> Iterator[Flowable]:
    yield from outcome(named, found)
    yield from grounds(found)


def outcome(named: wording.NamedCall, found: Reconstruction) -> Iterator[Flowable]:
    """What happened, in the order of the call's page."""
    raised = alarms.of(found.call)
    yield from lead.headline(named, found, raised)
    yield lead.figures(named, found)
    yield from lead.trains(found)
    yield from alarms.section(raised, found.window.start.at)
    yield from dispatchers.section(found.call)


def grounds(found: Reconstruction) -> Iterator[Flowable]:
    """What the outcome rests on."""
    call, start = found.call, found.window.start.at
    provisional = set(call.confirmations.filter(erec_provisional=True).values_list("id", flat=True))
    yield from records.of_switch(found)
    if ground := map.drawing(found):
        yield _titled("Map", ground, para(map.LEGEND, style.FOOTNOTE))
    else:
        yield para("No map: no plan in force then placed the cells of this area.", style.FOOTNOTE)
    if not found.trains:
        yield para("No radio confirmed this call, or is known to have been there.", style.BODY)
        return
    if any(train.confirmed for train in found.trains):
        first, *rest = timeline.drawings(found)
        yield _titled("Timeline, from the start of the call", first)
        yield from rest
        yield para(timeline.LEGEND, style.FOOTNOTE)
    yield para("Verdicts, radio by radio", style.SUBHEADING)
    rows = [_verdict(n, train, start, provisional) for n, train in enumerate(found.trains, 1)]
    yield style.table(
        ["Radio", "Verdict and reason", "Event time", "Arrival"], rows, [25, 31, 27, 17]
    )
    yield from records.of_radios(found)


def _titled(title: str, *content: Flowable) -> Flowable:
    return KeepTogether([para(title, style.SUBHEADING), *content])


def _verdict(number: int, train: Train, start: datetime, provisional: set[int]) -> list[Any]:
    radio = [para(f"{number}. {train.name}", style.STRONG)]
    radio.append(para(lead.numbers_of(train, "\n"), style.SMALL))
    verdict = [para(train.verdict.label, style.ALERT if train.verdict.warning else style.STRONG)]
    verdict.append(para(train.reason))
    marks = [Doubt(d).label for account in train.facts.accounts for d in account.doubts]
    if provisional & set(train.confirmation_ids):
        marks.append("Its eREC fields are provisional")
    verdict += [para(f"{mark}.", style.SMALL) for mark in dict.fromkeys(marks)]
    events = {"In": train.joined_at, "Out": train.left_at, "Declined": train.declined_at}
    times = "\n".join(f"{what} {style.event(at, start)}" for what, at in events.items() if at)
    arrivals = []
    for account in train.facts.accounts:
        origin = account.origin and f", from {account.origin}"
        arrivals.append(para(when(account.received_at, start)))
        arrivals.append(para(f"Message {account.id}{origin}", style.SMALL))
    return [radio, verdict, times or "Not known", arrivals or "None"]
