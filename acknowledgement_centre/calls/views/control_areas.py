"""The pages on which planners edit control areas."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from acknowledgement_centre.calls.forms import ControlAreaForm
from acknowledgement_centre.calls.models import ControlArea
from numbering.access import planners, readers
from numbering.models import Area
from numbering.views import tracked


@readers
def control_areas(request: HttpRequest) -> HttpResponse:
    names = dict(Area.objects.filter(sides__network__ours=True).values_list("number", "name"))
    found = list(ControlArea.objects.prefetch_related("desks__user"))
    context = {
        "rows": [(row, [number for number in row.areas if number not in names]) for row in found],
        "unwatched": sorted(set(names).difference(*(row.areas for row in found))),
    }
    return render(request, "calls/desk/control_areas.html", context)


@planners
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    row = ControlArea() if pk is None else get_object_or_404(ControlArea, pk=pk)
    return tracked.edit(
        request,
        row,
        ControlAreaForm,
        title=f"Edit {row}" if pk else "Add a control area",
        back=reverse("control-areas"),
        delete_url=reverse("control-area-delete", args=[pk]) if pk else "",
    )


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    return tracked.delete(
        request,
        get_object_or_404(ControlArea, pk=pk),
        back=reverse("control-areas"),
        consequence="Its calls will show on every desk, unless another control area holds them.",
    )
