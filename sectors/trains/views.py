"""Trains known only by number, and the pages that import files."""

from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from ac_core.pages import page_of, render_live
from numbering.access import planners, readers
from sectors.node import overview
from sectors.node.models import Fix
from sectors.trains import unregistered
from sectors.trains.files.locations import LOCATIONS
from sectors.trains.files.positions import POSITIONS
from sectors.trains.forms import TrainNumberForm
from tabular.importing.page import import_page


@require_safe
@readers
def by_number(request: HttpRequest) -> HttpResponse:
    form, now = TrainNumberForm(request.GET), timezone.now()
    text = form.cleaned_data["q"] if form.is_valid() else ""
    page = page_of(request, unregistered.newest_fixes(now, text))
    fixes = Fix.objects.in_bulk(list(page))
    trains = [
        {"fix": fix, "age": now - fix.at, "stale": now - fix.at > overview.STALE}
        for fix in map(fixes.__getitem__, page)
    ]
    context = {"form": form, "page": page, "trains": trains, "filtered": bool(text)}
    context["minutes"] = unregistered.RECENT.seconds // 60
    return render_live(request, "node/by_number.html", context)


@planners
def import_locations(request: HttpRequest) -> HttpResponseBase:
    return import_page(request, LOCATIONS, done=reverse("trains:by-number"))


@permission_required("accounts.analyse", raise_exception=True)
def import_positions(request: HttpRequest) -> HttpResponseBase:
    return import_page(request, POSITIONS, done=reverse("trains:by-number"))
