from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods, require_safe

from acknowledgement_centre.accounts.guards import analysts
from acknowledgement_centre.analysis.forms.incidents import (
    AddCallForm,
    DescriptionForm,
    FileCallForm,
    NoteForm,
    ReasonForm,
)
from acknowledgement_centre.analysis.incidents import contents, exports, journal
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.evidence import access_log

PER_PAGE = 50

form_methods = require_http_methods(["GET", "HEAD", "POST"])


def attempt(form: forms.Form, change: Callable[[dict[str, Any]], object]) -> bool:
    """Makes the change if the form is valid. A refusal becomes the form's error."""
    if not form.is_valid():
        return False
    try:
        with transaction.atomic():
            change(form.cleaned_data)
    except ValidationError as refusal:
        form.add_error(None, refusal.messages)
        return False
    return True


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


@require_safe
@analysts
def incident_list(request: HttpRequest) -> HttpResponse:
    status = "closed" if request.GET.get("status") == "closed" else "open"
    files = Incident.objects.filter(status=status).order_by("-id")
    page = Paginator(files, PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "analysis/incidents.html", {"page": page, "status": status})


@form_methods
@analysts
def describe(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Opens a file, or changes its title and summary."""
    incident = None if pk is None else get_object_or_404(Incident, pk=pk)
    initial = {"title": incident.title, "summary": incident.summary} if incident else {}
    form, actor = DescriptionForm(posted(request), initial=initial), request.user.get_username()
    if incident is None:
        if form.is_valid():
            return redirect(journal.open_incident(**form.cleaned_data, actor=actor))
    elif attempt(form, lambda data: journal.describe(incident, **data, actor=actor)):
        return redirect(incident)
    return render(request, "analysis/describe.html", {"form": form, "incident": incident})


@form_methods
@never_cache
@analysts
def incident_page(request: HttpRequest, pk: int) -> HttpResponse:
    incident, actor = get_object_or_404(Incident, pk=pk), request.user.get_username()
    action = request.POST.get("action")
    note = NoteForm(request.POST if action == "note" else None)
    add = AddCallForm(request.POST if action == "add" else None)
    if action in Incident.Status.values:
        journal.set_status(incident, action, actor)
        return redirect(incident)
    if attempt(note, lambda data: journal.add_note(incident, data["text"], actor)):
        return redirect(incident)
    if attempt(add, lambda data: journal.add_call(incident, data["call"], actor)):
        return redirect(incident)
    access_log.record(request, "read", f"incident {pk}")
    held = contents.gather(incident)
    context = {"incident": incident, "held": held, "calls": wording.name_calls(held.calls)}
    return render(request, "analysis/incident.html", context | {"note": note, "add": add})


@form_methods
@analysts
def remove_call(request: HttpRequest, pk: int, call_id: int) -> HttpResponse:
    incident, actor = get_object_or_404(Incident, pk=pk), request.user.get_username()
    form = ReasonForm(posted(request))
    if attempt(form, lambda data: journal.remove_call(incident, call_id, data["reason"], actor)):
        return redirect(incident)
    context = {"incident": incident, "call_id": call_id, "form": form}
    return render(request, "analysis/remove_call.html", context)


@form_methods
@analysts
def file_call(request: HttpRequest, call_id: int) -> HttpResponse:
    if call_id >= 2**63:
        raise Http404
    call = get_object_or_404(Call.objects.once_known_as(call_id).select_related("initiator"))
    form, actor = FileCallForm(posted(request)), request.user.get_username()

    def file(data: dict[str, Any]) -> None:
        data["incident"] = data["incident"] or journal.open_incident(data["title"], "", actor)
        journal.add_call(data["incident"], call.id, actor)

    if attempt(form, file):
        return redirect(form.cleaned_data["incident"])
    files = Incident.objects.filter(status=Incident.Status.OPEN).order_by("-id")
    context = {"form": form, "named": wording.name_calls([call])[0], "files": files[:PER_PAGE]}
    return render(request, "analysis/file_call.html", context)


@require_GET
@never_cache
@analysts
def download(request: HttpRequest, pk: int, what: str) -> HttpResponseBase:
    make = exports.report if what == "report" else exports.bundle
    incident = get_object_or_404(Incident, pk=pk)
    try:
        return make(request, incident)
    except ValidationError as refusal:
        messages.error(request, refusal.messages[0])
        return redirect(incident)
