"""What a report says first of a call. The words and their order are those of the call's page."""

from collections.abc import Iterator, Sequence
from typing import Any

from reportlab.platypus import Flowable

from acknowledgement_centre.analysis.report import alarms, style
from acknowledgement_centre.analysis.report.style import para
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.alarms.announced_tests import tests_among
from acknowledgement_centre.calls.models import Alarm
from acknowledgement_centre.calls.reconstruction import Reconstruction, Train
from acknowledgement_centre.calls.views import call_lead, train_list
from acknowledgement_centre.web.page_tags import span

_MOST_NAMED = 8  # trains with the same standing, in the overview of several calls


def headline(
    named: wording.NamedCall, found: Reconstruction, raised: Sequence[Alarm]
) -> Iterator[Flowable]:
    yield para(f"Call {found.call.id}: {named.kind}, {named.area}", style.HEADING)
    yield para(f"{found.summary}.", style.TALLY)
    if remarks := call_lead.remarks(found, train_list.lines(found), raised):
        yield para(remarks, style.BODY)
    for text in (*call_lead.warnings(found, named), *_caveats(named, found)):
        yield style.notice(text)


def overview(named: wording.NamedCall, found: Reconstruction, raised: Sequence[Alarm]) -> list[Any]:
    """A call as one row of a table."""
    lines = train_list.lines(found)
    outcome = [para(found.summary, style.STRONG)]
    outcome += [para(text, style.ALERT) for text in call_lead.warnings(found, named)]
    for label, names in _by_label([line for line in lines if not line.quiet]).items():
        more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        outcome.append(para(f"{label}: {', '.join(names[:_MOST_NAMED])}{more}", style.ALERT))
    small = call_lead.remarks(found, lines, raised), *_caveats(named, found), alarms.count(raised)
    outcome += [para(text, style.SMALL) for text in small if text]
    name = [para(named.kind, style.STRONG), para(f"Call {found.call.id}, {named.area}")]
    name.append(para(f"Initiator: {_initiator(named)}", style.SMALL))
    return [name, style.event(found.window.start), outcome]


def figures(named: wording.NamedCall, found: Reconstruction) -> Flowable:
    call = found.call
    known = call.pl_call or call.confirmation_count
    priority = wording.priority(call.pl_call) if known else "Priority not reported"
    return style.figures(
        [
            ("Start", style.event(found.window.start)),
            ("End", _end(named, found)),
            ("Initiator", _initiator(named)),
            ("Group call reference", f"{call.gc_ref}\n{priority}"),
            ("Confirmations", f"{call.confirmation_count:,}"),
            ("Sector plan in force", str(found.plan or "None")),
        ]
    )


def trains(found: Reconstruction) -> Iterator[Flowable]:
    """A row for each train that needs explaining, and then the names of the others."""
    lines = train_list.lines(found)
    numbers = {id(radio): number for number, radio in enumerate(found.trains, 1)}
    rows: list[list[Any]] = []
    for line in (line for line in lines if not line.quiet):
        name = [para(f"{line.name} {line.distance and f'({line.distance})'}", style.STRONG)]
        name += [
            para(f"{numbers[id(radio)]}. {numbers_of(radio, ' · ')}", style.SMALL)
            for radio in line.radios
        ]
        label = para(line.label, style.ALERT if line.warning else style.STRONG)
        rows.append([name, [label], line.lead.reason])
    if lines:
        yield para("Trains", style.SUBHEADING)
    if rows:
        yield style.table(["Train and its radios", "Standing", "Reason"], rows, [32, 21, 47])
    for standing, names in _by_label([line for line in lines if line.quiet]).items():
        yield para(f"{standing}: {', '.join(names)}.", style.AFTER_TABLE)


def numbers_of(train: Train, between: str) -> str:
    if not (train.msisdn or train.confirmed):
        return "No radio is known"
    return between.join(filter(None, [train.number, f"MSISDN {train.msisdn or 'not reported'}"]))


def _by_label(lines: Sequence[train_list.Line]) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for line in lines:
        names.setdefault(line.label, []).append(line.name)
    return names


def _caveats(named: wording.NamedCall, found: Reconstruction) -> Iterator[str]:
    if tests_among([named]):
        yield "Test call. It was announced beforehand."
    if found.call.running:
        yield "This call is running. Radios that are in it confirm after it ends."
    if not found.window.trusted:
        yield "The start and the end of this call rest on times that are in doubt."
    if found.assumption:
        yield found.assumption
    if found.call.confirmations.filter(erec_provisional=True).exists():
        yield (
            "Provisional: eREC fields were decoded with a byte layout that the operator has not "
            "confirmed. A verdict that rests on sectors is no surer than that layout."
        )


def _end(named: wording.NamedCall, found: Reconstruction) -> str:
    call, window = found.call, found.window
    if window.running:
        return "Still running"
    if not (call.end_reported or call.confirmation_count):
        return "Not known: no end was reported"
    end = style.event(window.end, window.start.at)
    if not (call.start_reported or call.confirmation_count):
        return f"{end}\nIts start was not reported"
    about = "" if call.start_reported and call.end_reported else "about "
    return f"{end}\nIt lasted {about}{span(named.duration)}"


def _initiator(named: wording.NamedCall) -> str:
    if who := named.initiator:
        return f"{who.name}\n{who.number}"
    if who := wording.reported_initiators([named.call]).get(named.call.id):
        return f"{who.name}\n{who.number}\nNamed by the switch"
    return "No confirmation from it"
