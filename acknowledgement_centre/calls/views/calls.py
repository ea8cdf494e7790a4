from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from acknowledgement_centre.accounts.guards import watchers
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.board import live_rows
from acknowledgement_centre.calls.models import Call, Confirmation, Unreadable
from acknowledgement_centre.calls.reconstruction import reconstruct, replay_map
from acknowledgement_centre.calls.views import call_details, raw_messages
from acknowledgement_centre.calls.views.call_details import RADIOS_PER_PAGE
from acknowledgement_centre.confirmations.models import Message

MESSAGES_PER_PAGE = 20


@require_safe
@watchers
def call_list(request: HttpRequest) -> HttpResponse:
    """Pages by the last call shown, so that new calls do not shift the pages."""
    calls = live_rows.newest_first()
    if before := request.GET.get("before"):
        if not (before.isascii() and before.isdigit() and len(before) < 19):
            raise Http404
        last = _find(int(before))
        calls = calls.filter(listed_at__lte=last.listed_at)
        calls = calls.exclude(listed_at=last.listed_at, id__gte=last.id)
    found = list(calls[: live_rows.LENGTH + 1])
    context = {
        "calls": wording.name_calls(found[: live_rows.LENGTH]),
        "older": found[-2].id if len(found) > live_rows.LENGTH else None,
        "before": before,
    }
    return render(request, "calls/list.html", context)


@require_safe
@watchers
@never_cache
def call_page(request: HttpRequest, call_id: int) -> HttpResponse:
    cursor = live_rows.last_event()
    call = _find(call_id)
    if call.id != call_id:
        # Not permanent: later evidence may split the call off again.
        return redirect(reverse("call", args=[call.id], query=request.GET))
    shown = call_details.of(call, request.GET.get("show", ""), request.GET.get("page"))
    return render(request, "calls/call.html", shown | {"cursor": cursor})


@require_safe
@watchers
@never_cache
def replay(request: HttpRequest, call_id: int) -> HttpResponse:
    return JsonResponse(replay_map.draw(reconstruct([_find(call_id)])[0]))


@require_safe
@watchers
def attempts(request: HttpRequest, confirmation_id: int) -> HttpResponse:
    confirmation = get_object_or_404(Confirmation, attempts__message=confirmation_id)
    pages = Paginator(raw_messages.attempts_of(confirmation), MESSAGES_PER_PAGE)
    page = pages.get_page(request.GET.get("page"))
    context = {
        "confirmation": confirmation,
        "radio": wording.name_radios([confirmation])[0],
        "page": page,
        "attempts": [raw_messages.show(message) for message in page],
    }
    return _page_or_part(request, "calls/attempts.html", "calls/attempt_list.html", context)


@require_safe
@watchers
def signalling(request: HttpRequest, call_id: int) -> HttpResponse:
    call = _find(call_id)
    pages = Paginator(raw_messages.signalling_of(call), MESSAGES_PER_PAGE)
    page = pages.get_page(request.GET.get("page"))
    context = {"call": call, "page": page, "mirrored": [raw_messages.show(each) for each in page]}
    return render(request, "calls/signalling.html", context)


@require_safe
@watchers
def radio_confirmations(request: HttpRequest, msisdn: str) -> HttpResponse:
    """The radio's history page embeds this."""
    found = Confirmation.objects.filter(msisdn=msisdn).select_related("call__initiator")
    pages = Paginator(found.order_by("-started_at", "-id"), RADIOS_PER_PAGE)
    page = pages.get_page(request.GET.get("page"))
    calls, radios = wording.name_calls([c.call for c in page]), wording.name_radios(list(page))
    context = {"msisdn": msisdn, "page": page, "rows": list(zip(page, calls, radios, strict=True))}
    part = "calls/radio_confirmation_list.html"
    return _page_or_part(request, "calls/radio_confirmations.html", part, context)


@require_safe
@watchers
def unreadable(request: HttpRequest) -> HttpResponse:
    newest = Unreadable.objects.select_related("message").order_by("-message_id")
    page = Paginator(newest, MESSAGES_PER_PAGE).get_page(request.GET.get("page"))
    entries = [(entry.reason, raw_messages.show(entry.message)) for entry in page]
    return render(request, "calls/unreadable.html", {"page": page, "entries": entries})


@require_safe
@watchers
def raw_message(request: HttpRequest, message_id: int) -> HttpResponse:
    return raw_messages.download(get_object_or_404(Message, id=message_id))


def _find(call_id: int) -> Call:
    calls = Call.objects.filter(id=call_id), Call.objects.once_known_as(call_id)
    for candidates in calls:
        if call := candidates.select_related("initiator").first():
            return call
    raise Http404


def _page_or_part(
    request: HttpRequest, page: str, part: str, context: dict[str, Any]
) -> HttpResponse:
    embedded = request.headers.get("HX-Request") == "true"
    response = render(request, part if embedded else page, context)
    response["Vary"] = "HX-Request"
    return response
