"""The shift log's page and its export."""

from datetime import datetime
from itertools import islice
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from rest_framework.request import Request

from acknowledgement_centre.accounts.guards import watchers
from acknowledgement_centre.calls.board import notes, shift_log
from acknowledgement_centre.calls.forms import NoteForm, ShiftForm
from acknowledgement_centre.calls.views.notes import annotators
from acknowledgement_centre.evidence import access_log
from tabular import export

PER_PAGE = 100
HEADER = ["time", "time_estimated", "what", "call", "kind", "area", "test", "text", "by"]


@require_safe
@watchers
@never_cache
def log(request: HttpRequest) -> HttpResponseBase:
    period = ShiftForm(request.GET)
    if period.is_valid() and (format := period.cleaned_data["format"]):
        return download(request, period.cleaned_data["since"], period.cleaned_data["until"], format)
    return _page(request, period, NoteForm())


@require_POST
@annotators
def write_entry(request: HttpRequest) -> HttpResponse:
    form = NoteForm(request.POST)
    if not form.is_valid():
        return _page(request, ShiftForm({}), form)
    notes.write(None, form.cleaned_data["text"], request.user.get_username())
    return redirect("shift-log")


def download(
    request: HttpRequest | Request, since: datetime, until: datetime, format: str
) -> HttpResponseBase:
    since, until = timezone.localtime(since), timezone.localtime(until)
    access_log.record(request, "export", f"shift log {since.isoformat()}/{until.isoformat()}")
    rows = map(_row, shift_log.named(shift_log.entries(since, until)))
    return export.download(f"shift-log-{since:%Y-%m-%d-%H%M}", format, HEADER, rows)


def page_of(
    since: datetime, until: datetime, page: int, size: int
) -> tuple[list[shift_log.Entry], bool]:
    """The entries, newest first, and whether there are earlier ones."""
    newest = shift_log.entries(since, until, newest_first=True)
    found = list(islice(newest, (page - 1) * size, page * size + 1))
    return list(shift_log.named(found[:size])), len(found) > size


def _page(request: HttpRequest, period: ShiftForm, note_form: NoteForm) -> HttpResponse:
    context: dict[str, Any] = {"period": period, "note_form": note_form}
    if period.is_valid():
        asked = period.cleaned_data
        page = asked["page"] or 1
        entries, more = page_of(asked["since"], asked["until"], page, PER_PAGE)
        context |= asked | {
            "entries": entries,
            "later": page - 1,
            "earlier": page + 1 if more else None,
            "live": not request.GET.get("until"),
        }
    return render(request, "calls/desk/shift_log.html", context)


def _row(entry: shift_log.Entry) -> list[Any]:
    named = entry.named
    call = [named.call.id, named.kind, named.area] if named else ["", "", ""]
    at = timezone.localtime(entry.at).isoformat(timespec="milliseconds")
    estimated, test = ("yes" if flag else "no" for flag in (entry.estimated, entry.test))
    return [at, estimated, entry.kind, *call, test if named else "", entry.text, entry.author]
