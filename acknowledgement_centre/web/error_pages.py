import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.defaults import page_not_found


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/v1/"):
        return JsonResponse({"detail": "There is no such route; see /api/docs/."}, status=404)
    return page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Treats a database outage as temporary, because the same request may succeed later."""
    if not isinstance(sys.exception(), OperationalError | InterfaceError):
        return HttpResponse(render_to_string("500.html"), status=500)
    headers = {"Retry-After": "5"}
    if request.path.startswith("/api/v1/"):
        detail = {"detail": "The database is not answering."}
        return JsonResponse(detail, status=503, headers=headers)
    return HttpResponse(render_to_string("503.html"), status=503, headers=headers)
