"""The history of plans, one plan, and the difference between two."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from ac_core.pages import page_of
from numbering.access import planners, readers
from numbering.history import Conflict
from numbering.views.tracked import confirm
from sectors.plan import approvals, assumptions, difference, in_force, publishing
from sectors.plan.content import Content
from sectors.plan.drafting import bulk_edits, draft
from sectors.plan.files import exports
from sectors.plan.forms import CompareForm, MomentForm, RollBackForm
from sectors.plan.models import Plan, Publication
from sectors.plan.views.findings import listed, map_url


@readers
def plans(request: HttpRequest) -> HttpResponse:
    form = MomentForm(request.GET if "at" in request.GET else None)
    rows = Publication.objects.select_related("plan").defer("plan__content", "plan__warnings")
    at = form.cleaned_data["at"] if form.is_valid() else None
    context = {
        "current": in_force.publication_at(),
        "pending": in_force.scheduled(),
        "page": page_of(request, rows),
        "form": form,
        "then": in_force.plan_at(at) if at else None,
        "assumption": assumptions.assumption_at(at) if at else None,
    }
    return render(request, "plan/plans.html", context)


@readers
def plan(request: HttpRequest, pk: int) -> HttpResponse:
    row, current = get_object_or_404(Plan, pk=pk), in_force.publication_at()
    content, publications = in_force.content_of(row), list(row.publications.all())
    sectors = sorted(content.sectors.values(), key=lambda sector: sector.name.lower())
    page = page_of(request, sectors)
    context = {
        "plan": row,
        "current": current,
        "pending": in_force.scheduled(),
        "state": in_force.state_of(publications, current),
        "publications": publications,
        "approvals": approvals.of_plan(row),
        "kinds": exports.PLAN_KINDS,
        "sector_page": page,
        "sectors": [(s, difference.labels_of(content, s), map_url([s.id], plan=pk)) for s in page],
    }
    return render(request, "plan/plan.html", context | listed(request, row.warnings, plan=pk))


@readers
def compare(request: HttpRequest) -> HttpResponse:
    current = in_force.plan_at()
    form = CompareForm({"from": current.pk if current else "", "to": "draft"} | request.GET.dict())
    if not form.is_valid():
        return render(request, "plan/difference.html", {"form": form})
    sides = form.cleaned_data
    found = difference.between(_content(sides["from"]), _content(sides["to"]))
    sectors = [
        *({"what": "Added", "after": sector} for sector in found.added),
        *({"what": "Removed", "before": sector} for sector in found.removed),
        *({"what": "Changed", **change._asdict()} for change in found.changed),
    ]
    tab = "sectors" if request.GET.get("show") == "sectors" else "cells"
    rows = sectors if tab == "sectors" else found.cells
    alone = None if sides["to"] == "draft" else sides["to"]
    context = {
        "form": form,
        "difference": found,
        "sector_count": len(sectors),
        "tab": tab,
        "page": Paginator(rows, 100).get_page(request.GET.get("page")),
        "map_url": map_url(**(sides if sides["from"] else {"plan": alone})),
    }
    return render(request, "plan/difference.html", context)


@planners
@require_POST
def roll_back(request: HttpRequest) -> HttpResponse:
    form = RollBackForm(request.POST)
    if not form.is_valid():
        messages.error(request, "The form was incomplete. Nothing was rolled back.")
        return redirect("plan:plans")
    try:
        done = publishing.roll_back(request.user.get_username(), **form.cleaned_data)
        messages.success(request, f"{done} The draft is as it was.")
    except Conflict as conflict:
        messages.error(request, str(conflict))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("plan:plans")


@planners
@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Plan, pk=pk)
    try:
        publishing.cancel(row, request.user.get_username())
        messages.success(request, f"{row} is no longer scheduled.")
    except Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect("plan:plans")


@planners
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Plan, pk=pk)

    def act(version: int) -> None:
        if missing := bulk_edits.restore_sectors(row, request.user.get_username()).missing_cells:
            count, names = publishing.counted(len(missing), "cell"), ", ".join(missing[:10])
            messages.warning(request, f"Left out {count} deleted since, such as {names}.")

    return confirm(
        request,
        act,
        version=pk,
        title=f"Make the draft’s sectors those of plan {pk}?",
        consequence="Sectors added since are deleted, and the change log keeps what they were. "
        "Cells, tracks and the plan in force stay as they are.",
        success=f"The draft has the sectors of plan {pk}.",
        back=reverse("plan:plan", args=[pk]),
        done=reverse("plan:draft"),
        button="Replace the sectors",
    )


def _content(side: str) -> Content:
    if side == "draft":
        return draft.snapshot()
    return in_force.content_of(Plan.objects.get(pk=side) if side else None)
