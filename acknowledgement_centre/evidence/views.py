from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from acknowledgement_centre.accounts.guards import analysts
from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.evidence import downloads
from acknowledgement_centre.evidence.chain import state
from acknowledgement_centre.evidence.wire.seal import EvidenceError

ENTRIES_PER_PAGE = 50


@require_safe
@analysts
@never_cache
def evidence(request: HttpRequest) -> HttpResponse:
    """Pages by the last entry shown, because the log grows while it is read."""
    entries = Access.objects.order_by("-id")
    actor, before = request.GET.get("actor", "").strip(), request.GET.get("before", "")
    if actor:
        entries = entries.filter(actor=actor)
    if before.isascii() and before.isdigit() and len(before) < 19:
        entries = entries.filter(id__lt=int(before))
    found = list(entries[: ENTRIES_PER_PAGE + 1])
    context = {
        "chain": state.current(),
        "entries": found[:ENTRIES_PER_PAGE],
        "older": found[-2].id if len(found) > ENTRIES_PER_PAGE else None,
        "actor": actor,
        "before": before,
    }
    return render(request, "evidence/evidence.html", context)


@require_safe
@analysts
@never_cache
def download(request: HttpRequest, what: str) -> HttpResponse:
    try:
        return downloads.latest_seal(request) if what == "seal" else downloads.public_keys()
    except EvidenceError as error:
        messages.error(request, str(error))
        return redirect("evidence:chain")
