"""Pages under `/analysis/files/`: imports, the neighbour's file, and recorders."""

from datetime import timedelta

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from acknowledgement_centre.accounts.guards import analysts
from acknowledgement_centre.analysis.forms.exchange import ExchangeForm
from acknowledgement_centre.analysis.imports import exchange
from acknowledgement_centre.analysis.imports.confirmations import CONFIRMATIONS
from acknowledgement_centre.analysis.recorder import comparison
from acknowledgement_centre.analysis.recorder.importing import RECORDER
from acknowledgement_centre.evidence import access_log
from tabular.importing.page import import_page

_PAGE = 100


@analysts
def files(request: HttpRequest) -> HttpResponseBase:
    today = timezone.localdate()
    form = ExchangeForm(
        request.GET if "neighbour" in request.GET else None,
        initial={"first_day": today - timedelta(7), "last_day": today},
    )
    if form.is_valid():
        return form.download(request.user.get_username())
    shared = [(network, exchange.shared_areas(network)) for network in exchange.neighbours()]
    return render(request, "analysis/files/exchange.html", {"form": form, "shared": shared})


@analysts
def import_confirmations(request: HttpRequest) -> HttpResponseBase:
    return import_page(request, CONFIRMATIONS, reverse("analysis:files"))


@analysts
def import_recorder(request: HttpRequest) -> HttpResponseBase:
    return import_page(request, RECORDER, reverse("analysis:recorders"))


@analysts
def recorders(request: HttpRequest) -> HttpResponse:
    page = Paginator(comparison.radios(), _PAGE).get_page(request.GET.get("page"))
    return render(request, "analysis/files/recorders.html", {"page": page})


@analysts
def recorder(request: HttpRequest, radio: str) -> HttpResponse:
    if not (found := comparison.compare(radio)):
        raise Http404("No recorder of this radio was imported.")
    access_log.record(request, "read", f"recorder of {radio}")
    context = {
        "comparison": found,
        "offset": timedelta(seconds=round(abs(found.clock_offset or 0))),
        "page": Paginator(found.lines, _PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "analysis/files/recorder.html", context)
