"""An incident file as a PDF report."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import Any

from django.conf import settings
from django.utils import timezone
from reportlab.lib.pagesizes import A4
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageBreak, PageTemplate

from acknowledgement_centre.analysis.incidents.contents import Contents
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.analysis.report import call, seals, style
from acknowledgement_centre.analysis.report.style import MARGIN, para, when
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.reconstruction import Reconstruction, reconstruct

_HOW_TO_READ = (
    "A radio confirms after the call. Event times marked ≈ are worked back from the arrival of its "
    "confirmation; the seconds in brackets say how much earlier or later the event may have been. "
    "A time without a date is on the day of the call. A train with “no confirmation” may still "
    "have been reached. “Cannot tell” is a train that may have needed the warning, and is not "
    "known to have had it. The report shows what the centre knew when it was made."
)

Calls = list[tuple[wording.NamedCall, Reconstruction]]


def render(incident: Incident, held: Contents, actor: str) -> bytes:
    calls = list(zip(wording.name_calls(held.calls), reconstruct(held.calls), strict=True))
    story = [*_opening(incident, held, calls, actor), *seals.section(held.message_ids)]
    for named, found in calls:
        story += [PageBreak(), *call.section(named, found)]
    story += _record(held)
    file = BytesIO()
    frame = Frame(MARGIN, MARGIN + 8, style.WIDTH, A4[1] - 2 * MARGIN - 20, 0, 0, 0, 0)
    BaseDocTemplate(
        file,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=partial(_margins, incident))],
        title=style.plain(incident.title),
        author=style.plain(actor),
        creator="Acknowledgement Centre",
        lang="en-GB",
        initialFontName=style.REGULAR,
    ).build(story)
    return file.getvalue()


def _opening(incident: Incident, held: Contents, calls: Calls, actor: str) -> Iterator[Flowable]:
    yield para(incident.title, style.TITLE)
    if settings.AC_DEMO:
        yield style.notice("Simulated data. No real train, call or incident is described here.")
    yield style.figures(
        [
            ("File", f"Incident {incident.pk}, {incident.status}"),
            ("Opened", f"{when(incident.opened_at)}\nby {incident.opened_by[:150]}"),
            ("Report made", f"{when(timezone.now())}\nby {actor[:150]}"),
        ]
    )
    yield para("Summary", style.HEADING)
    yield para(incident.summary or "The analyst has written no summary.", style.BODY)
    for anchor in held.lost:
        yield style.notice(f"Call {anchor} was filed, but no call holds its messages any more.")
    yield para("Calls", style.HEADING)
    if rows := [_overview(*pair) for pair in calls]:
        yield style.table(["Call", "Start", "Outcome"], rows, [30, 25, 45])
        yield para(_HOW_TO_READ, style.FOOTNOTE)
    else:
        yield para("The file holds no call.", style.BODY)


def _overview(named: wording.NamedCall, found: Reconstruction) -> list[Any]:
    unsettled = [consist for consist in found.consists if consist.standing in call.OPEN]
    said = {id(radio) for consist in unsettled for radio in consist.radios}
    attention = [f"{consist.standing.label}: {consist.name}" for consist in unsettled]
    attention += [
        f"{radio.verdict.label}: {radio.name}"
        for radio in found.trains
        if radio.confirmed and radio.verdict.warning and id(radio) not in said
    ]
    outcome = [para(found.summary, style.STRONG)]
    outcome += [para(text, style.ALERT) for text in [found.wrong_sector, *attention[:8]] if text]
    if len(attention) > 8:
        outcome.append(para(f"and {len(attention) - 8:,} more", style.SMALL))
    if found.assumption:
        outcome.append(para(found.assumption, style.SMALL))
    name = [
        para(named.kind, style.STRONG),
        para(f"Call {found.call.id}, {named.area}", style.SMALL),
    ]
    return [name, style.event(found.window.start), outcome]


def _record(held: Contents) -> Iterator[Flowable]:
    corrections = [
        (
            c.at,
            c.actor,
            f"Confirmation {c.message} "
            + (f"moved from call {c.left} to call {c.target}" if c.target else "moved back"),
            c.reason,
        )
        for c in held.corrections
    ]
    shift = [
        (note.at, note.author, f"{note.get_kind_display()}, call {note.anchor}", note.text)
        for note in held.shift_notes
    ]
    journal = [
        (entry.at, entry.actor, f"{entry.get_kind_display()} {entry.anchor or ''}", entry.text)
        for entry in held.entries
    ]
    parts = {
        "Corrections": corrections,
        "From the control room": shift,
        "Notes and journal": journal,
    }
    for heading, entries in parts.items():
        yield para(heading, style.HEADING)
        if not entries:
            yield para("None.", style.BODY)
        for at, actor, what, text in entries:
            yield para(f"{when(at)} · {actor}", style.BYLINE)
            yield para(f"{what.strip()}: {text}" if text else what, style.BODY)


def _margins(incident: Incident, canvas: Any, document: Any) -> None:
    right, top = A4[0] - MARGIN, A4[1] - MARGIN + 10
    canvas.saveState()
    canvas.setFont(style.MEDIUM, 8)
    canvas.setFillColor(style.ACCENT)
    canvas.drawString(MARGIN, top, "Acknowledgement Centre · Incident report")
    if settings.AC_DEMO:
        canvas.setFillColor(style.WARNING)
        canvas.drawRightString(right, top, "SIMULATED DATA")
    canvas.setStrokeColor(style.LINE)
    canvas.setLineWidth(0.5)
    canvas.line(MARGIN, top - 7, right, top - 7)
    canvas.setFont(style.REGULAR, 8)
    canvas.setFillColor(style.MUTED)
    name = style.fitted(f"Incident {incident.pk}: {incident.title}", 8, style.WIDTH - 60)
    canvas.drawString(MARGIN, MARGIN - 14, name)
    canvas.drawRightString(right, MARGIN - 14, f"Page {document.page}")
    canvas.restoreState()
