from django.http import Http404, HttpRequest, HttpResponseBadRequest, HttpResponseBase
from django.urls import reverse

from numbering.access import planners, readers
from sectors.plan.files import exports
from sectors.plan.files.kinds import IMPORTERS
from tabular.importing.page import import_page


@planners
def import_file(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in IMPORTERS:
        raise Http404
    return import_page(request, IMPORTERS[kind], done=reverse("plan:map"))


@readers
def export_file(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in IMPORTERS:
        raise Http404
    try:
        return exports.download(kind, request.GET.get("format", "geojson"))
    except ValueError as error:
        return HttpResponseBadRequest(str(error), content_type="text/plain")
