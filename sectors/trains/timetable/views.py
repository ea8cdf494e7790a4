"""The page of the trains that a call would stop, and the import of the timetable."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from numbering.access import planners, readers
from sectors.plan.models import Plan
from sectors.trains.files.timetable import TIMETABLE
from sectors.trains.models import Timetable
from sectors.trains.timetable.report import DRAFT, report
from tabular.importing.page import import_page


@require_safe
@readers
def trains_stopped(request: HttpRequest) -> HttpResponse:
    plan, against = request.GET.get("plan") or DRAFT, request.GET.get("against", "")
    numbers = Plan.objects.order_by("-id").values_list("id", flat=True)
    names = {DRAFT: "the draft"} | {str(number): f"plan {number}" for number in numbers}
    context: dict[str, Any] = {"plan": plan, "against": against, "names": names}
    if timetable := Timetable.objects.first():
        try:
            found = report(timetable, plan, against)
        except ValidationError:
            raise Http404("There is no such plan.") from None
        context |= {"report": found, "name": names.get(plan), "other": names.get(against)}
    return render(request, "trains/stopped.html", context)


@planners
def import_timetable(request: HttpRequest) -> HttpResponseBase:
    return import_page(request, TIMETABLE, done=reverse("trains:stopped"))
