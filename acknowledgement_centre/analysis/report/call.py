"""The part of a report that is about one call."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from reportlab.platypus import Flowable, KeepTogether

from acknowledgement_centre.analysis.report import map, style, timeline
from acknowledgement_centre.analysis.report.style import para, when
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.models import Doubt
from acknowledgement_centre.calls.reconstruction import Reconstruction, Standing, Train

NOT_KNOWN = "How many trains should have heard the call is not known."
OPEN = {Standing.NO_CONFIRMATION, Standing.STAYED_OUT, Standing.CANNOT_TELL}


def section(named: wording.NamedCall, found: Reconstruction) -> Iterator[Flowable]:
    call, start = found.call, found.window.start.at
    provisional = set(call.confirmations.filter(erec_provisional=True).values_list("id", flat=True))
    yield para(f"Call {call.id}: {named.kind}, {named.area}", style.HEADING)
    yield para(f"{found.summary}.", style.TALLY)
    if not found.expected_known:
        yield para(f"{found.unknown_why} {NOT_KNOWN}", style.BODY)
    yield _facts(named, found)
    yield from (style.notice(text) for text in (found.wrong_sector, found.assumption) if text)
    if not found.window.trusted:
        yield style.notice("The start and the end of this call rest on times that are in doubt.")
    if provisional:
        yield style.notice(
            "Provisional: eREC fields were decoded with a byte layout that the operator has not "
            "confirmed. A verdict that rests on sectors is no surer than that layout."
        )
    if found.consists:
        yield para("Trains", style.SUBHEADING)
        yield _trains(found)
    if ground := map.drawing(found):
        yield _titled("Map", ground, para(map.LEGEND, style.FOOTNOTE))
    else:
        yield para("No map: no plan in force then placed the cells of this area.", style.FOOTNOTE)
    if not found.trains:
        yield para("No radio confirmed this call, or is known to have been there.", style.BODY)
        return
    first, *rest = timeline.drawings(found)
    yield _titled("Timeline, from the start of the call", first)
    yield from rest
    yield para(timeline.LEGEND, style.FOOTNOTE)
    yield para("Verdicts, radio by radio", style.SUBHEADING)
    rows = [_verdict(n, train, start, provisional) for n, train in enumerate(found.trains, 1)]
    yield style.table(
        ["Radio", "Verdict and reason", "Event time", "Arrival"], rows, [25, 31, 27, 17]
    )
    yield from _evidence(found)


def _titled(title: str, *content: Flowable) -> Flowable:
    return KeepTogether([para(title, style.SUBHEADING), *content])


def _facts(named: wording.NamedCall, found: Reconstruction) -> Flowable:
    call, window = found.call, found.window
    return style.figures(
        [
            ("Start", style.event(window.start)),
            (
                "End",
                "Still running" if window.running else style.event(window.end, window.start.at),
            ),
            ("Initiator", _initiator(named)),
            ("Group call reference", f"{call.gc_ref}\n{wording.priority(call.pl_call)}"),
            ("Confirmations", f"{call.confirmation_count:,}"),
            ("Sector plan in force", str(found.plan or "None")),
        ]
    )


def _initiator(named: wording.NamedCall) -> str:
    if who := named.initiator:
        return f"{who.name}\n{who.number}"
    if who := wording.reported_initiators([named.call]).get(named.call.id):
        return f"{who.name}\n{who.number}\nNamed by the switch"
    return "No confirmation from it"


def _trains(found: Reconstruction) -> Flowable:
    """Lists the trains. Radios have the same numbers as on the map and in the verdicts."""
    numbers = {id(radio): number for number, radio in enumerate(found.trains, 1)}
    rows = [
        [
            [para(consist.name, style.STRONG)],
            [para(consist.standing.label, style.ALERT if consist.standing in OPEN else style.CELL)],
            "\n".join(f"{numbers[id(radio)]}. {_radio(radio, ' · ')}" for radio in consist.radios),
        ]
        for consist in found.consists
    ]
    return style.table(["Train", "Standing", "Radios"], rows, [30, 22, 48])


def _radio(train: Train, between: str) -> str:
    if not (train.msisdn or train.confirmed):
        return "No radio is known"
    return between.join(filter(None, [train.number, f"MSISDN {train.msisdn or 'not reported'}"]))


def _verdict(number: int, train: Train, start: datetime, provisional: set[int]) -> list[Any]:
    radio = [para(f"{number}. {train.name}", style.STRONG), para(_radio(train, "\n"), style.SMALL)]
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


def _evidence(found: Reconstruction) -> Iterator[Flowable]:
    """The records behind each verdict that needs attention, or that is in doubt."""
    start = found.window.start.at
    undecided = {id(consist.lead) for consist in found.consists if consist.standing in OPEN}
    for number, train in enumerate(found.trains, 1):
        if not (items := (train.verdict.warning or id(train) in undecided) and train.evidence):
            continue
        rows = [
            [
                f"{'≈ ' * item.estimated}{when(item.at, start)}",
                item.text,
                when(item.received_at, start) if item.received_at else "",
            ]
            for item in items
        ]
        yield para(f"Records of {number}. {train.name}", style.SUBHEADING)
        yield style.table(["Event time", "Record", "Arrival"], rows, [18, 65, 17])
