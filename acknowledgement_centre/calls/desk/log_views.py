"""The shift log's page and its export."""

from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from acknowledgement_centre.accounts.guards import watchers
from acknowledgement_centre.calls.desk import notes, shift_log
from acknowledgement_centre.calls.desk.note_views import NoteForm, annotators
from acknowledgement_centre.confirmations import access_log
from numbering.areas.past import read_moment
from tabular import export

SHIFT, LONGEST = timedelta(hours=12), timedelta(days=31)
PER_PAGE = 100
HEADER = ["time", "time_estimated", "what", "call", "kind", "area", "test", "text", "by"]


class Period(forms.Form):
    since, until = (
        forms.CharField(
            label=label, required=False, widget=forms.TextInput({"type": "datetime-local"})
        )
        for label in ("From", "Until")
    )
    page = forms.IntegerField(required=False, min_value=1, max_value=10_000)
    format = forms.ChoiceField(required=False, choices=[(f, f) for f in export.FORMATS])

    def clean_since(self) -> datetime | None:
        return read_moment(text) if (text := self.cleaned_data["since"]) else None

    def clean_until(self) -> datetime | None:
        return read_moment(text) if (text := self.cleaned_data["until"]) else None

    def clean(self) -> dict[str, Any]:
        until = self.cleaned_data.get("until") or timezone.now()
        since = self.cleaned_data.get("since") or until - SHIFT
        if since >= until:
            raise forms.ValidationError("The period must end after it begins.")
        if until - since > LONGEST:
            raise forms.ValidationError(f"Choose a period of at most {LONGEST.days} days.")
        return self.cleaned_data | {"since": since, "until": until}


@require_safe
@watchers
@never_cache
def log(request: HttpRequest) -> HttpResponseBase:
    period = Period(request.GET)
    if period.is_valid() and (format := period.cleaned_data["format"]):
        since, until = period.cleaned_data["since"], period.cleaned_data["until"]
        access_log.record(request, "export", f"shift log {since.isoformat()}/{until.isoformat()}")
        rows = map(_row, shift_log.named(shift_log.entries(since, until)))
        name = f"shift-log-{timezone.localtime(since):%Y-%m-%d-%H%M}"
        return export.download(name, format, HEADER, rows)
    return _page(request, period, NoteForm())


@require_POST
@annotators
def write_entry(request: HttpRequest) -> HttpResponse:
    form = NoteForm(request.POST)
    if not form.is_valid():
        return _page(request, Period({}), form)
    notes.write(None, form.cleaned_data["text"], request.user.get_username())
    return redirect("shift-log")


def _page(request: HttpRequest, period: Period, note_form: NoteForm) -> HttpResponse:
    context: dict[str, Any] = {"period": period, "note_form": note_form}
    if period.is_valid():
        asked = period.cleaned_data
        page = asked["page"] or 1
        newest = shift_log.entries(asked["since"], asked["until"], newest_first=True)
        found = list(islice(newest, (page - 1) * PER_PAGE, page * PER_PAGE + 1))
        context |= asked | {
            "entries": list(shift_log.named(found[:PER_PAGE])),
            "later": page - 1,
            "earlier": page + 1 if len(found) > PER_PAGE else None,
            "live": not request.GET.get("until"),
        }
    return render(request, "calls/desk/shift_log.html", context)


def _row(entry: shift_log.Entry) -> list[Any]:
    named = entry.named
    call = [named.call.id, named.kind, named.area] if named else ["", "", ""]
    at = timezone.localtime(entry.at).isoformat(timespec="milliseconds")
    estimated, test = ("yes" if flag else "no" for flag in (entry.estimated, entry.test))
    return [at, estimated, entry.kind, *call, test if named else "", entry.text, entry.author]
