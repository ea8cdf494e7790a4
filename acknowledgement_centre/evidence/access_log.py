"""Who read or exported which evidence. The database refuses to change or remove an entry."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db import Error as DatabaseError
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from rest_framework.request import Request

from acknowledgement_centre.confirmations.models import Access

log = logging.getLogger(__name__)

_LONGEST_TEXT = 2000
_VISIT = timedelta(hours=1)


def record(request_or_actor: HttpRequest | Request | str, action: str, subject: str) -> None:
    """`action` is a verb such as "read" or "export", and `subject` is such as "call 17".

    An export that cannot be logged is refused. Reading goes on: a database that takes no writes
    must not hide a call from a dispatcher.
    """
    who = request_or_actor
    actor = who if isinstance(who, str) else who.user.get_username()
    try:
        Access.objects.create(actor=_text(actor), action=_text(action), subject=_text(subject))
    except DatabaseError as error:
        if action not in ("read", "search"):
            raise
        log.error("Not in the access log: %r %s %r: %s", actor, action, subject, error)


def log_readers(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware: records each successful GET of a view that `AC_EVIDENCE_VIEWS` names."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        match = request.resolver_match
        if not (match and request.method == "GET" and response.status_code == 200):
            return response
        if template := settings.AC_EVIDENCE_VIEWS.get(match.view_name):
            subject = template.format(*match.kwargs.values())
            if query := request.GET.urlencode():
                subject += f" ({query})"
            if not (match.view_name == "call" and _is_refresh(request, subject)):
                record(request, "read", subject)
        return response

    return middleware


def _is_refresh(request: HttpRequest, subject: str) -> bool:
    """Whether a page is refreshing itself.

    A browser asks for HTML on a visit, and a header alone must not keep anyone out of the log.
    """
    if "text/html" in request.headers.get("Accept", ""):
        return False
    recent = Access.objects.filter(actor=request.user.get_username(), at__gt=Now() - _VISIT)
    with suppress(DatabaseError):
        return recent.filter(subject=_text(subject)).exists()
    return False


def _text(text: str) -> str:
    storable = text.replace("\0", "\\0").encode(errors="backslashreplace").decode()
    return storable if len(storable) <= _LONGEST_TEXT else storable[: _LONGEST_TEXT - 1] + "…"
