from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBadRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from numbering.access import planners, readers
from numbering.history import Conflict
from sectors.plan.files import editions, exports
from sectors.plan.files.kinds import IMPORTERS
from sectors.plan.models import LastImport
from tabular.importing.page import import_page


@planners
def import_file(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in IMPORTERS:
        raise Http404
    last = LastImport.objects.filter(kind=kind).values("actor", "at").first()
    undo = last and {**last, "url": reverse("plan:undo-import", args=[kind])}
    return import_page(request, IMPORTERS[kind], done=reverse("plan:map"), undo=undo)


@planners
@require_POST
def undo_import(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in IMPORTERS:
        raise Http404
    try:
        done = editions.undo(kind, request.user.get_username(), request.POST.get("at", ""))
        messages.success(request, done)
    except Conflict as conflict:
        messages.error(request, str(conflict))
    return redirect("plan:import", kind)


@readers
def export_file(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in exports.PLAN_KINDS:
        raise Http404
    query = request.GET
    try:
        return exports.download(kind, query.get("format", "geojson"), query.get("plan", ""))
    except ValueError as error:
        return HttpResponseBadRequest(str(error), content_type="text/plain")
