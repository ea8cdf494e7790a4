"""The files that the Evidence page and the API both hand out."""

from django.http import HttpRequest, HttpResponse

from acknowledgement_centre.evidence import access_log
from acknowledgement_centre.evidence.chain import keys, state
from acknowledgement_centre.evidence.records.state import exported_with


def latest_seal(request: HttpRequest) -> HttpResponse:
    seal = state.seal_to_export()
    number, text = seal.statement.number, exported_with(seal)
    access_log.record(request, "export", f"seal {number}")
    return _file(f"{text}\n".encode(), "application/json", f"seal-{number}.json")


def public_keys() -> HttpResponse:
    return _file(keys.as_pem(keys.trusted()), "application/x-pem-file", "public-key.pem")


def _file(content: bytes, kind: str, name: str) -> HttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return HttpResponse(content, content_type=kind, headers=headers)
