from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse

_POLICY = (
    "default-src 'self'; img-src {images}; object-src 'none'; base-uri 'none';"
    " form-action 'self'; frame-ancestors 'none'"
)

Handler = Callable[[HttpRequest], HttpResponse]


def content_security_policy(get_response: Handler) -> Handler:
    policy = _POLICY.format(images=f"'self' data: {settings.AC_TILE_SOURCE}".strip())

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", policy)
        return response

    return middleware


def refuse_nul_in_address(get_response: Handler) -> Handler:
    """PostgreSQL takes no NUL in text, so no path or query that holds one can match anything."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return JsonResponse({"detail": "The address holds a NUL character."}, status=400)
        return get_response(request)

    return middleware


def keep_method_on_redirect(get_response: Handler) -> Handler:
    """Turns a 301 into a 308.

    After a 301, which adds a slash or HTTPS, clients turn a POST into a GET and drop its body.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code == 301 and request.method not in ("GET", "HEAD"):
            response.status_code = 308  # RFC 9110, 15.4.9
        return response

    return middleware
