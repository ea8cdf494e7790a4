"""Exports an incident file. Both exports raise ValidationError with a text for the analyst."""

import tempfile
from io import BytesIO
from types import ModuleType
from typing import IO
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest

from acknowledgement_centre.analysis.incidents import contents
from acknowledgement_centre.analysis.models import Incident, IncidentEntry
from acknowledgement_centre.analysis.recomputation import findings, gathering
from acknowledgement_centre.calls.models import Alarm, Announcement, Note
from acknowledgement_centre.evidence import access_log
from acknowledgement_centre.evidence import bundle as bundles

MOST_CONFIRMATIONS = 5000


def report(request: HttpRequest, incident: Incident) -> FileResponse:
    """If the records cannot be verified, the report is still made, and begins by saying so."""
    held, actor = _contents(incident), request.user.get_username()
    try:
        pdf = _document().render(incident, held, actor, _gather(incident, held).calls)
    except bundles.EvidenceError as error:
        pdf = _document().render(incident, held, actor, unverified=str(error))
    access_log.record(request, "export", f"incident {incident.pk} as a report")
    return FileResponse(BytesIO(pdf), as_attachment=True, filename=f"{_stem(incident)}.pdf")


def bundle(request: HttpRequest, incident: Incident) -> FileResponse:
    held = _contents(incident)
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        write_bundle(file, incident, held, request.user.get_username())
    except bundles.EvidenceError as error:
        file.close()
        raise ValidationError(f"No bundle was made. {error}") from None
    access_log.record(request, "export", f"incident {incident.pk} as a bundle")
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{_stem(incident)}.zip")


def write_bundle(file: IO[bytes], incident: Incident, held: contents.Contents, actor: str) -> None:
    """Raises EvidenceError rather than write a bundle that would not verify."""
    from acknowledgement_centre.analysis.recomputation import report_text

    gathered, name = _gather(incident, held), f"{_stem(incident)}.pdf"
    pdf = _document().render(incident, held, actor, gathered.calls)
    found = [findings.of(call) for call in gathered.calls]
    report_text.check(pdf, found, ZoneInfo(gathered.grounds.time_zone))
    bundles.write(file, gathered.message_ids, {name: pdf}, gathered.files(f"attachments/{name}"))


def _gather(incident: Incident, held: contents.Contents) -> gathering.Gathered:
    quoted: gathering.Quoted = {
        Incident: (),  # a table without a key is compared as a whole
        Announcement: (),
        IncidentEntry: [incident.pk],
        Alarm: held.message_ids,
        Note: held.message_ids,
    }
    return gathering.gather([call.id for call in held.calls], held.message_ids, quoted)


def _document() -> ModuleType:
    # Every process loads the URLs, and only an export needs reportlab, its fonts and pypdf.
    from acknowledgement_centre.analysis.report import document

    return document


def _contents(incident: Incident) -> contents.Contents:
    held = contents.gather(incident)
    if (count := sum(call.confirmation_count for call in held.calls)) > MOST_CONFIRMATIONS:
        raise ValidationError(
            f"The calls of this file have {count:,} confirmations, and a report holds at most "
            f"{MOST_CONFIRMATIONS:,}. Spread the calls over several files."
        )
    return held


def _stem(incident: Incident) -> str:
    return f"{'simulated-' if settings.AC_DEMO else ''}incident-{incident.pk}"
