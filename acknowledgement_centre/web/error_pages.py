import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.defaults import page_not_found

from ac_core.db.backend import outages


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/v1/"):
        return JsonResponse({"detail": "There is no such route; see /api/docs/."}, status=404)
    return page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Treats a database outage as temporary, because the same request may succeed later."""
    if not isinstance(error := sys.exception(), OperationalError | InterfaceError):
        return HttpResponse(render_to_string("500.html"), status=500)
    answer, headers = {"detail": outages.in_words(error)}, {"Retry-After": "5"}
    if request.path.startswith("/api/v1/"):
        return JsonResponse(answer, status=503, headers=headers)
    page = render_to_string("503.html", answer | {"reading": request.method == "GET"})
    return HttpResponse(page, status=503, headers=headers)
