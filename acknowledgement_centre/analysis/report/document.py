"""An incident file as a PDF report."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import Any

from django.conf import settings
from django.utils import timezone
from reportlab.lib.pagesizes import A4
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    KeepTogether,
    PageBreak,
    PageTemplate,
)

from acknowledgement_centre.analysis.incidents.contents import Contents
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.analysis.report import alarms, call, lead, seals, style
from acknowledgement_centre.analysis.report.style import MARGIN, para, when
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.reconstruction import Reconstruction, reconstruct

_HOW_TO_READ = (
    "A train is “warned” if a driver’s radio confirmed that it was in the call. It is “spared” if "
    "it rightly stayed out, because the call was for another sector, and “stayed out” if it should "
    "have stopped. A train with “no confirmation” was in the area, and may still have been "
    "reached. “Cannot tell” is a train that may have needed the warning, and is not known to have "
    "had it; its radio’s verdict may read “unknown”.",
    "A radio confirms after the call. Event times marked ≈ are worked back from the arrival of its "
    "confirmation; the seconds in brackets say how much earlier or later the event may have been. "
    "A time without a date is on the day of the call. The radios of a call are numbered alike in "
    "its tables, map and timeline. The report shows what the centre knew when it was made.",
)

Calls = list[tuple[wording.NamedCall, Reconstruction]]


def render(
    incident: Incident,
    held: Contents,
    actor: str,
    found: list[Reconstruction] | None = None,
    unverified: str = "",
) -> bytes:
    """`found` was judged from verified records. Failing that, `unverified` says what went wrong."""
    calls = list(zip(wording.name_calls(held.calls), found or reconstruct(held.calls), strict=True))
    story = list(_story(incident, held, calls, actor))
    if unverified:
        story.insert(1, style.notice(f"The records of this report are not verified. {unverified}"))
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


def _story(incident: Incident, held: Contents, calls: Calls, actor: str) -> Iterator[Flowable]:
    """The outcome comes before anything that an analyst wrote, however long that is."""
    yield from _title(incident, held, actor)
    if len(calls) == 1:
        yield from call.outcome(*calls[0])
        yield from _summary(incident)
        yield para(f"The grounds of call {calls[0][1].call.id}", style.HEADING)
        yield from call.grounds(calls[0][1])
    elif calls:
        yield para("Calls", style.HEADING)
        rows = [lead.overview(named, found, alarms.of(found.call)) for named, found in calls]
        yield style.table(["Call", "Start", "Outcome"], rows, [28, 22, 50])
        yield from _summary(incident)
        for named, found in calls:
            yield from (PageBreak(), *call.section(named, found))
    else:
        yield para("The file holds no call.", style.BODY)
        yield from _summary(incident)
    yield from _record(held)
    yield KeepTogether(list(seals.section(held.message_ids, [found for _, found in calls])))


def _title(incident: Incident, held: Contents, actor: str) -> Iterator[Flowable]:
    yield para(incident.title, style.TITLE)
    yield para(
        f"Incident {incident.pk}, {incident.status}. Opened on {when(incident.opened_at)} by "
        f"{incident.opened_by[:150]}. Report made on {when(timezone.now())} by {actor[:150]}.",
        style.FOOTNOTE,
    )
    if settings.AC_DEMO:
        yield style.notice("Simulated data. No real train, call or incident is described here.")
    for anchor in held.lost:
        yield style.notice(f"Call {anchor} was filed, but no call holds its messages any more.")


def _summary(incident: Incident) -> Iterator[Flowable]:
    yield para("The analyst’s summary", style.SUBHEADING)
    yield para(incident.summary or "The analyst has written no summary.", style.BODY)
    yield para("How to read this report", style.SUBHEADING)
    yield from (para(text, style.FOOTNOTE) for text in _HOW_TO_READ)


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
    yield para("What people did and wrote", style.HEADING)
    for heading, entries in parts.items():
        yield para(heading, style.SUBHEADING)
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
