import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def server_error(request: HttpRequest) -> HttpResponse:
    """A database that is away is no fault of the request, which may well succeed later."""
    if not isinstance(sys.exception(), OperationalError | InterfaceError):
        return HttpResponse(render_to_string("500.html"), status=500)
    headers = {"Retry-After": "5"}
    if request.path.startswith("/api/v1/"):
        detail = {"detail": "The database is not answering."}
        return JsonResponse(detail, status=503, headers=headers)
    return HttpResponse(render_to_string("503.html"), status=503, headers=headers)
