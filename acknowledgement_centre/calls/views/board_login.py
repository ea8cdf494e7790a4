"""Keeps the login of an open board alive."""

from typing import cast

from django.contrib.sessions.backends.base import UpdateError
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from acknowledgement_centre.accounts import login_terms
from acknowledgement_centre.accounts.guards import watchers
from acknowledgement_centre.accounts.models import User


@require_POST
@watchers
def renew(request: HttpRequest) -> HttpResponse:
    """A request, because a socket cannot renew the cookies."""
    login_terms.renew(cast(User, request.user), request.session)
    try:
        request.session.save()  # the middleware would take a failure for a logout
    except (UpdateError, DatabaseError):
        return HttpResponse("The login could not be renewed. It is unchanged.", status=503)
    get_token(request)  # renews the CSRF cookie, which a wall screen could outlive
    return HttpResponse(status=204)


@require_safe
@watchers
@never_cache
def logged_in(request: HttpRequest) -> HttpResponse:
    """Ends a login in a second tab. A live page also asks it why its socket is refused."""
    return render(request, "calls/desk/logged_in.html")
