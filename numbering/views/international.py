"""Allocation, the plan check, AMNIs and data sheets."""

from collections import Counter

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from ac_core.pages import add_errors, page_of
from numbering import whole_check
from numbering.access import planners, readers
from numbering.areas import store
from numbering.forms.international import AllocationForm, NetworksForm
from numbering.history import Conflict
from numbering.international import allocation, amni, sheet
from numbering.models import Network
from numbering.views.area_editing import tell_consequences
from tabular.export import download


@planners
def allocate(request: HttpRequest) -> HttpResponse:
    """Asks first for the networks, which then go into the URL, and then for the area."""
    ours = {"networks": Network.objects.filter(ours=True)}
    choice = NetworksForm(request.GET or None, initial=ours)
    if not choice.is_valid():
        return render(request, "numbering/international/choose.html", {"form": choice})
    networks = choice.cleaned_data["networks"]
    form = AllocationForm(request.POST if request.method == "POST" else None, networks)
    if form.is_valid():
        try:
            area = allocation.allocate(form.draft(), request.user.get_username())
        except ValidationError as error:
            add_errors(form, error)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
        else:
            messages.success(request, f"{area.number} was allocated to {area.name}.")
            tell_consequences(request, [], [area])
            return redirect("numbering:area", area.id)
    sides = [
        (
            network,
            fields,
            [] if network.amni is None else allocation.free_numbers(network, networks),
        )
        for network, fields in form.sides()
    ]
    return render(request, "numbering/international/allocate.html", {"form": form, "sides": sides})


@readers
def plan_check(request: HttpRequest) -> HttpResponse:
    areas = store.load()
    findings = whole_check.findings(areas)
    titles, code = {f.code: f.title for f in findings}, request.GET.get("code", "")
    counts = Counter(finding.code for finding in findings)
    shown = [finding for finding in findings if finding.code == code] or findings
    page = {
        "areas": len(areas),
        "severities": Counter(finding.severity for finding in findings),
        "rules": [(code, titles[code], count) for code, count in counts.items()],
        "code": code if code in counts else "",
        "page": page_of(request, shown),
    }
    return render(request, "numbering/international/check.html", page)


@readers
def amnis(request: HttpRequest) -> HttpResponse:
    return render(request, "numbering/international/amnis.html", {"proposal": amni.propose()})


@planners
@require_POST
def apply_amnis(request: HttpRequest) -> HttpResponse:
    try:
        applied = amni.apply(request.POST.get("token", ""), request.user.get_username())
    except Conflict as conflict:
        messages.error(request, str(conflict))
    else:
        messages.success(request, f"The proposal was applied. AMNIs set: {len(applied.changes)}.")
    return redirect("numbering:amnis")


@readers
def data_sheet(request: HttpRequest, pk: int, network: int) -> HttpResponseBase:
    found, kind = sheet.stored_sheet(pk, network), request.GET.get("format")
    if found is None or kind not in (None, "csv", "xlsx"):
        raise Http404
    if kind:
        return download(found.stem, kind, sheet.HEADER, found.rows())
    return render(request, "numbering/international/sheet.html", {"sheet": found})
