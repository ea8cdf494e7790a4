"""Acknowledging and writing, from the board and from a call's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from acknowledgement_centre.accounts.guards import annotators
from acknowledgement_centre.calls.board import notes
from acknowledgement_centre.calls.forms import NoteForm
from acknowledgement_centre.calls.models import Call


@require_POST
@annotators
def acknowledge_call(request: HttpRequest, call_id: int) -> HttpResponse:
    call = get_object_or_404(Call.objects.once_known_as(call_id))
    notes.acknowledge(call.id, request.user.get_username())
    if "HX-Request" not in request.headers:
        return redirect("call", call.id)
    return render(request, "calls/desk/said.html", {"call": call})


@require_POST
@annotators
def write_note(request: HttpRequest, call_id: int) -> HttpResponse:
    call = get_object_or_404(Call.objects.once_known_as(call_id))
    form = NoteForm(request.POST)
    if form.is_valid():
        notes.write(call.id, form.cleaned_data["text"], request.user.get_username())
        if "HX-Request" not in request.headers:
            return redirect("call", call.id)
        form = NoteForm()
    return render(request, "calls/desk/note_answer.html", {"call": call, "note_form": form})
