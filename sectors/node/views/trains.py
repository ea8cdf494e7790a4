"""Trains now, as a list and on the map."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from ac_core.pages import page_of, render_live
from numbering.access import readers
from numbering.naming import load_names
from sectors.node import overview, registry
from sectors.node.forms import MapWindowForm, TrainSearchForm
from sectors.node.views import presentation
from sectors.plan import in_force

MOST_NAMED = 300  # more names than this would not fit on a map


@require_safe
@readers
def train_list(request: HttpRequest) -> HttpResponse:
    form, now = TrainSearchForm(request.GET), timezone.now()
    context: dict[str, Any] = {"form": form, "stale_after": overview.STALE}
    if form.is_valid():
        text, show = form.cleaned_data["q"], form.cleaned_data["show"] or "registered"
        page = page_of(request, overview.msisdns(now, show, text))
        context |= {
            "page": page,
            "trains": presentation.trains(overview.by_msisdn(list(page)), now),
            "filtered": text or show != "registered",
        }
    return render_live(request, "node/trains.html", context)


@require_safe
@readers
def train_map(request: HttpRequest) -> HttpResponse:
    return render(request, "node/map.html", {"plan": in_force.plan_at()})


@require_safe
@readers
@never_cache
def map_places(request: HttpRequest) -> HttpResponse:
    """Gives the map its radios. A radio that is known only by its cell is placed at the mast."""
    form, now = MapWindowForm(request.GET), timezone.now()
    if not form.is_valid():
        return JsonResponse(form.errors, status=400)
    south, north, west, east = form.cleaned_data.values()
    plan = in_force.plan_at(now)
    cells = in_force.content_of(plan).cells
    inside = Q(lat__range=(south, north), lon__range=(west, east))
    rows = overview.radios(now).filter(inside | Q(lat=None, cell_id__isnull=False))
    places: list[list[Any]] = []
    for msisdn, lat, lon, cell_id, sectors, located_at, state in rows.values_list(
        "msisdn", "lat", "lon", "cell_id", "sectors", "located_at", "last_update__state"
    ):
        rough = lat is None
        if rough and (cell := cells.get(cell_id or 0)):
            lat, lon = cell.lat, cell.lon
        if lat is None or lon is None or not (south <= lat <= north and west <= lon <= east):
            continue
        stale = located_at is None or now - located_at > overview.STALE
        flags = "r" * rough + "s" * stale + "t" * (state in overview.TROUBLED)
        places.append([msisdn, round(lat, 5), round(lon, 5), sectors.partition("0")[0], flags])
    held = registry.numbers_at([p[0] for p in places], now) if len(places) <= MOST_NAMED else {}
    names = load_names()
    words = {
        msisdn: presentation.name_number(numbers[0], names) for msisdn, numbers in held.items()
    }
    return JsonResponse({"plan": plan and plan.pk, "places": places, "names": words})
