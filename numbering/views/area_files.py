from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from numbering.access import planners, readers
from numbering.areas.files import exporter, register
from numbering.areas.files.importer import AREAS
from numbering.areas.files.neighbour_comparison import CompareOptions, compare
from numbering.models import Network
from tabular import Refused
from tabular.importing.importer import TABLES, Source
from tabular.importing.page import import_page


@planners
def import_areas(request: HttpRequest) -> HttpResponseBase:
    return import_page(request, AREAS, done=reverse("numbering:areas"))


@readers
def export_areas(request: HttpRequest) -> HttpResponseBase:
    query = request.GET
    try:
        return exporter.download(query.get("format", "xlsx"), query.get("shared_with", ""))
    except ValueError as error:
        messages.error(request, str(error))
        return redirect("numbering:areas-exchange")


@readers
def export_register(request: HttpRequest) -> HttpResponseBase:
    try:
        return register.download(request.GET.get("format", "xlsx"), request.GET.get("msc", ""))
    except ValueError as error:
        messages.error(request, str(error))
        return redirect("numbering:networks")


@readers
def exchange(request: HttpRequest) -> HttpResponse:
    file = request.FILES.get("file")
    source = Source(file.name or "", file.read()) if file else Source("", b"")
    form = CompareOptions(request.POST, source)
    context: dict[str, Any] = {"form": form, "filename": source.filename, "formats": TABLES}
    if file:
        try:
            context["comparison"] = compare(form)
        except Refused as refusal:
            context |= {"problems": refusal.problems[:200], "total": len(refusal.problems)}
    areas, networks = exporter.border_areas(), Network.objects.filter(ours=False)
    counts = Counter(side.network for area in areas for side in area.sides)
    partners = [(n.name, n.mcc_mnc, counts[n.pk]) for n in networks if counts[n.pk]]
    if len(partners) > 1:
        partners.append(("Any neighbour", "any", len(areas)))
    context |= {"networks": networks, "partners": partners}
    return render(request, "numbering/areas_exchange.html", context)
