import re
from typing import Any

from django import forms
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from ac_core.pages import page_of, render_live
from numbering.access import readers
from sectors.broadcast import cell_filter, current_state, past_state
from sectors.broadcast.forms.cells import CellListForm, MomentForm
from sectors.broadcast.views.presentation import told
from sectors.plan.models import Cell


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
    form = CellListForm(request.GET)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        asked = form.cleaned_data
        rows = current_state.detailed().filter(_matching(asked["q"]))
        rows = cell_filter.narrowed(rows, asked["at"], asked["state"], asked["bsc"])
        page = page_of(request, rows.order_by("cell__lac", "cell__ci", "pk"))
        answers = cell_filter.answered(page, asked["at"])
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
    cell, records = Cell.objects.filter(pk=cell_id).first(), past_state.records_of(cell_id)
    named = cell or records.first()
    if named is None:
        raise Http404
    form = MomentForm(request.GET)
    form.fields["at"].label = f"Time ({timezone.get_current_timezone_name()})"
    row, page = current_state.detailed().filter(pk=cell_id).first(), page_of(request, records)
    context = {
        "cell": cell,
        "label": f"{named.lac}-{named.ci}",
        "row": row,
        "now": row and told(current_state.as_broadcast(row)),
        "form": form,
        "page": page,
        "records": [told(record) for record in page],
    }
    if form.is_valid() and (at := form.cleaned_data["at"]):
        context |= {"at": at, "then": told(past_state.broadcasts_at([cell_id], at)[cell_id])}
    return render_live(request, "broadcast/cell.html", context)


def _is_now(form: forms.Form) -> bool:
    return form.is_valid() and not form.cleaned_data["at"]
