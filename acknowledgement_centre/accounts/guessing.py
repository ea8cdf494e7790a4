"""Slows down a source that fails under many names. django-axes counts, and locks single names.

A source is an address and a kind of browser. A control room may share its address with a stranger,
so a browser in which somebody has logged in carries a signed cookie, and is counted apart.
"""

import logging
from datetime import timedelta

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from ac_core.db import sql

log = logging.getLogger(__name__)

PAUSE = timedelta(seconds=10)
_FREE_FAILURES = 20
_DESK_KNOWN_FOR = timedelta(days=365)

# One machine commands a whole IPv6 /64.
_FAILURES = """
    SELECT id, failures_since_start FROM axes_accessattempt
    WHERE user_agent = %(browser)s AND attempt_time > %(since)s
    AND set_masklen(ip_address, CASE family(ip_address) WHEN 6 THEN 64 ELSE 32 END)
        >>= %(address)s::inet
    ORDER BY attempt_time DESC
"""


def remember_desk(request: HttpRequest, response: HttpResponse) -> None:
    """The cookie names the user, so that logging in again and again earns no further guesses."""
    response.set_signed_cookie(
        _cookie(),
        str(request.user.pk),
        max_age=_DESK_KNOWN_FOR,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def take_turn(request: HttpRequest) -> bool:
    """Whether this request may try a password now. Call it before the password is checked."""
    user = request.get_signed_cookie(_cookie(), default="", max_age=_DESK_KNOWN_FOR)
    browser = f"a desk of user {user}" if user else "an unknown browser"
    AxesProxyHandler.update_request(request)
    # axes counts by this in place of the User-Agent header, which a stranger may choose.
    request.axes_user_agent = browser  # type: ignore[attr-defined]
    address, now = request.axes_ip_address, timezone.now()  # type: ignore[attr-defined]
    source = {"browser": browser, "address": address, "since": now - settings.AXES_COOLOFF_TIME}
    failures = sql.fetch(_FAILURES, source)
    if sum(count for _, count in failures) < _FREE_FAILURES:
        return True
    # Of requests that come together, on any node, one moves the time of the latest failure.
    latest = AccessAttempt.objects.filter(id=failures[0][0], attempt_time__lte=now - PAUSE)
    if latest.update(attempt_time=now):
        return True
    log.warning("A login from %s at %s must wait: too many have failed.", browser, address)
    return False


def _cookie() -> str:
    return f"desk_{settings.SESSION_COOKIE_NAME}"  # each instance on a host names its own
