import re
from datetime import datetime
from typing import Any

from django import forms
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from numbering.access import readers
from numbering.views.tracked import page_of
from sectors.broadcast import past, present, selection
from sectors.broadcast.views.telling import LOOKS, render_live, told
from sectors.plan.models import Cell, Controller


class _MomentForm(forms.Form):
    at = forms.DateTimeField(
        required=False, widget=forms.DateTimeInput({"type": "datetime-local", "step": 1})
    )

    def clean_at(self) -> datetime | None:
        at: datetime | None = self.cleaned_data["at"]
        if at and not 1990 <= at.year < 2200:
            raise forms.ValidationError("Give a time in the years 1990 to 2199.")
        return at


class _ListForm(_MomentForm):
    q = forms.CharField(
        label="Cell",
        required=False,
        max_length=120,
        widget=forms.TextInput({"type": "search", "placeholder": "LAC-CI or name"}),
    )
    state = forms.ChoiceField(
        required=False, choices=[("", "Any"), *((key, look.word) for key, look in LOOKS.items())]
    )
    bsc = forms.ChoiceField(label="Controller", required=False)
    field_order = ["q", "state", "bsc", "at"]

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        names = Controller.objects.values_list("name", "name")
        self.fields["bsc"].choices = [("", "Any"), *names]  # type: ignore[attr-defined]
        self.fields["at"].label = f"At a past time ({timezone.get_current_timezone_name()})"


def _matching(text: str) -> Q:
    named = Q(cell__name__icontains=text)
    if match := re.fullmatch(r"([0-9]{1,5})-([0-9]{1,5})", text):
        return named | Q(cell__lac=match[1], cell__ci=match[2])
    if re.fullmatch(r"[0-9]{1,5}", text):
        return named | Q(cell__lac=text) | Q(cell__ci=text)
    return named


@require_safe
@readers
def cell_list(request: HttpRequest) -> HttpResponse:
    form = _ListForm(request.GET)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        asked = form.cleaned_data
        rows = present.detailed().filter(_matching(asked["q"]))
        rows = selection.narrowed(rows, asked["at"], asked["state"], asked["bsc"])
        page = page_of(request, rows.order_by("cell__lac", "cell__ci", "pk"))
        answers = selection.answered(page, asked["at"])
        context |= {
            "page": page,
            "rows": [told(found) | {"cell": row.cell} for row, found in answers],
            "at": asked["at"],
            "filtered": any(asked.values()),
        }
    return render_live(request, "broadcast/cells.html", context | {"frozen": not _is_now(form)})


@require_safe
@readers
def cell_page(request: HttpRequest, cell_id: int) -> HttpResponse:
    if cell_id >= 2**63:
        raise Http404
    cell, records = Cell.objects.filter(pk=cell_id).first(), past.records_of(cell_id)
    named = cell or records.first()
    if named is None:
        raise Http404
    form = _MomentForm(request.GET)
    form.fields["at"].label = f"Time ({timezone.get_current_timezone_name()})"
    row, page = present.detailed().filter(pk=cell_id).first(), page_of(request, records)
    context = {
        "cell": cell,
        "label": f"{named.lac}-{named.ci}",
        "row": row,
        "now": row and told(present.as_broadcast(row)),
        "form": form,
        "page": page,
        "records": [told(record) for record in page],
    }
    if form.is_valid() and (at := form.cleaned_data["at"]):
        context |= {"at": at, "then": told(past.broadcasts_at([cell_id], at)[cell_id])}
    return render_live(request, "broadcast/cell.html", context)


def _is_now(form: forms.Form) -> bool:
    return form.is_valid() and not form.cleaned_data["at"]
