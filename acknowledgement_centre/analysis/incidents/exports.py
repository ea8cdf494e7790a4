"""Exports an incident file. Both exports raise ValidationError with a text for the analyst."""

import tempfile
from io import BytesIO

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest

from acknowledgement_centre.analysis.incidents import contents
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.evidence import access_log
from acknowledgement_centre.evidence import bundle as bundles

MOST_CONFIRMATIONS = 5000


def report(request: HttpRequest, incident: Incident) -> FileResponse:
    pdf = _render(request, incident, contents.gather(incident))
    access_log.record(request, "export", f"incident {incident.pk} as a report")
    return FileResponse(BytesIO(pdf), as_attachment=True, filename=f"{_stem(incident)}.pdf")


def bundle(request: HttpRequest, incident: Incident) -> FileResponse:
    held = contents.gather(incident)
    attachments = {f"{_stem(incident)}.pdf": _render(request, incident, held)}
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        bundles.write(file, held.message_ids, attachments)
    except bundles.EvidenceError as error:
        file.close()
        raise ValidationError(f"No bundle was made. {error}") from None
    access_log.record(request, "export", f"incident {incident.pk} as a bundle")
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{_stem(incident)}.zip")


def _render(request: HttpRequest, incident: Incident, held: contents.Contents) -> bytes:
    # Every process loads the URLs, and only this needs reportlab and its fonts.
    from acknowledgement_centre.analysis.report import document

    if (count := sum(call.confirmation_count for call in held.calls)) > MOST_CONFIRMATIONS:
        raise ValidationError(
            f"The calls of this file have {count:,} confirmations, and a report holds at most "
            f"{MOST_CONFIRMATIONS:,}. Spread the calls over several files."
        )
    return document.render(incident, held, request.user.get_username())


def _stem(incident: Incident) -> str:
    return f"{'simulated-' if settings.AC_DEMO else ''}incident-{incident.pk}"
