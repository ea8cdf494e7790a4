"""The live board, its selected call, and the choice of control areas."""

import json
import re
from typing import cast

from django import forms
from django.contrib import messages
from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.accounts.guards import people, watchers
from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.accounts.views.login import first_page
from acknowledgement_centre.calls import alarms, wording
from acknowledgement_centre.calls.board import (
    call_summaries,
    live_rows,
    scope,
    shared_answers,
    system_alarms,
)
from acknowledgement_centre.calls.models import Call, ControlArea, Desk
from acknowledgement_centre.calls.reconstruction import reconstruct, replay_map
from acknowledgement_centre.calls.views.notes import annotators


def _own_scope(request: HttpRequest) -> scope.Scope:
    """A wall screen stores nothing, so its control areas are in its address."""
    if cast(User, request.user).is_wall_screen:
        return scope.parse(",".join(request.GET.getlist("own")))
    return scope.of_user(request.user)


@require_safe
@never_cache
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.has_perm(roles.WATCH):
        return first_page(request)
    now, cursor, own = timezone.now(), live_rows.last_event(), _own_scope(request)
    watched = scope.EVERYTHING if request.GET.get("show") == "all" else own
    calls = live_rows.shown(scope.hidden_areas([watched])[watched])
    control_areas = list(ControlArea.objects.only("name"))
    context = {
        "now": now,
        "cursor": cursor,
        "calls": wording.name_calls(calls),
        "full": sum(not call.running for call in calls) >= live_rows.LENGTH,
        "length": live_rows.LENGTH,
        "alarms": system_alarms.rendered(watched),
        "control_areas": control_areas,
        "own": [area for area in control_areas if area.id in own],
        "watched": ",".join(map(str, sorted(watched))),
    }
    return render(request, "calls/board.html", context)


@require_safe
@watchers
@never_cache
def selected(request: HttpRequest, call_id: int) -> HttpResponse:
    annotates = request.user.has_perm(roles.ANNOTATE)

    def make() -> str:
        call = _call(call_id)
        brief = call_summaries.of_calls(wording.name_calls([call]))[0]
        context = {"call": call, "brief": brief, "named": brief.named}
        context |= {"legs": wording.name_legs(call), "perms": {"accounts": {"annotate": annotates}}}
        # Without the request, so that nothing of one user reaches another.
        return render_to_string("calls/desk/selected.html", context)

    return HttpResponse(shared_answers.get(("panel", call_id, annotates), _cursor(request), make))


@require_POST
@watchers
@people
def choose(request: HttpRequest) -> HttpResponse:
    form = forms.Form(request.POST)
    form.fields["own"] = forms.ModelMultipleChoiceField(ControlArea.objects.all(), required=False)
    if form.is_valid():
        desk, _ = Desk.objects.get_or_create(user_id=cast(int, request.user.pk))
        desk.control_areas.set(form.cleaned_data["own"])
    else:
        messages.error(request, "One of those control areas no longer exists. Choose again.")
    return redirect("home")


@require_POST
@annotators
def acknowledge_alarms(request: HttpRequest) -> HttpResponse:
    """Acknowledges only the alarms that the desk was shown.

    One raised since then still needs a person.
    """
    ids = request.POST.get("alarms", "").split()
    if not ids or not all(i.isascii() and i.isdigit() and len(i) < 19 for i in ids):
        return HttpResponseBadRequest("Name the alarms by their ids.")
    alarms.acknowledge(list(map(int, ids)), request.user.get_username())
    return HttpResponse(status=204)


@require_safe
@watchers
@never_cache
def sketch(request: HttpRequest, call_id: int) -> HttpResponse:
    """What the board's map shows."""

    def make() -> str:
        drawn = replay_map.draw(reconstruct([_call(call_id)])[0], broadcasts=False)
        return json.dumps(drawn, cls=DjangoJSONEncoder)

    text = shared_answers.get(("map", call_id), _cursor(request), make)
    return HttpResponse(text, content_type="application/json")


def _call(call_id: int) -> Call:
    return get_object_or_404(Call.objects.once_known_as(call_id).select_related("initiator"))


def _cursor(request: HttpRequest) -> int | None:
    text = request.GET.get("cursor", "")
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else None
