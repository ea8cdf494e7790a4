from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from acknowledgement_centre.accounts.guards import analysts
from acknowledgement_centre.analysis.forms.incidents import MoveForm
from acknowledgement_centre.analysis.search import results
from acknowledgement_centre.analysis.views.incidents import attempt, form_methods, posted
from acknowledgement_centre.calls import corrections, wording
from acknowledgement_centre.calls.models import Call, Confirmation, Correction
from acknowledgement_centre.evidence import access_log

CANDIDATES = 6


@form_methods
@never_cache
@analysts
def move(request: HttpRequest, confirmation_id: int) -> HttpResponse:
    if confirmation_id >= 2**63:
        raise Http404
    confirmation = get_object_or_404(Confirmation, attempts__message=confirmation_id)
    undo, actor = "undo" in request.POST, request.user.get_username()
    form = MoveForm(posted(request), undo=undo)

    def correct(data: dict[str, Any]) -> None:
        if undo:
            corrections.undo(confirmation.id, data["reason"], actor)
        else:
            corrections.move(confirmation.id, data["target"], data["reason"], actor)

    if attempt(form, correct):
        messages.success(request, "The move is undone." if undo else "The confirmation is moved.")
        return redirect("call", Confirmation.objects.get(attempts__message=confirmation_id).call_id)
    access_log.record(request, "read", f"confirmation {confirmation.id}")
    earlier = Correction.objects.filter(message__in=confirmation.attempts.values("message"))
    context = {
        "form": form,
        "confirmation": confirmation,
        "result": results.in_words([confirmation])[0],
        "candidates": wording.name_calls(_nearest(confirmation)),
        "corrections": earlier.order_by("id"),
        "moved": corrections.standing(confirmation.id),
    }
    return render(request, "analysis/move.html", context)


def _nearest(confirmation: Confirmation) -> list[Call]:
    start, reach = confirmation.started_at, corrections.FURTHEST
    calls = Call.objects.filter(
        gc_ref=confirmation.gc_ref, started_at__range=(start - reach, start + reach)
    )
    calls = calls.exclude(id=confirmation.call_id).select_related("initiator")
    near = [
        *calls.filter(started_at__lt=start).order_by("-started_at")[:CANDIDATES],
        *calls.filter(started_at__gte=start).order_by("started_at")[:CANDIDATES],
    ]
    return sorted(near, key=lambda call: abs(call.started_at - start))[:CANDIDATES]
