from copy import copy

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from ac_core.pages import page_of
from numbering.access import planners, readers
from numbering.borders import assessment
from numbering.borders.diagram import diagram
from numbering.forms.borders import CalculatorForm, CrossingForm
from numbering.models import Crossing
from numbering.views import tracked


@readers
def index(request: HttpRequest) -> HttpResponse:
    page = page_of(request, assessment.crossings())
    rows = [
        (row, assessment.deciding(row), dict.fromkeys(c.title for c in assessment.concerns(row)))
        for row in page
    ]
    return render(request, "numbering/borders/list.html", {"page": page, "rows": rows})


@readers
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    crossing = get_object_or_404(assessment.crossings(), pk=pk)
    form = CalculatorForm(
        request.GET if "line_speed" in request.GET else None, instance=copy(crossing)
    )
    needs = assessment.needs(form.instance if form.is_valid() else crossing)
    page = {
        "crossing": crossing,
        "deciding": assessment.deciding(crossing),
        "concerns": assessment.concerns(crossing),
        "form": form,
        "trial": needs != assessment.needs(crossing),
        "needs": needs,
        "diagram": diagram(needs, crossing.overlap_a, crossing.overlap_b),
        "changes": tracked.changes_of(crossing)[:20],
    }
    return render(request, "numbering/borders/crossing.html", page)


@planners
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    row = Crossing() if pk is None else get_object_or_404(Crossing, pk=pk)
    return tracked.edit(
        request,
        row,
        CrossingForm,
        title=f"Edit {row}" if pk else "Add a border crossing",
        back=_address(row) if pk else reverse("numbering:crossings"),
        done=_address,
        delete_url=reverse("numbering:crossing-delete", args=[pk]) if pk else "",
    )


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Crossing, pk=pk)
    return tracked.delete(request, row, back=_address(row), done=reverse("numbering:crossings"))


def _address(crossing: Crossing) -> str:
    return reverse("numbering:crossing", args=[crossing.pk])
