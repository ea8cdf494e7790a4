"""Walks the URLconf with every role and with none, against the table of `who_may_enter`."""

import re
from fnmatch import fnmatchcase

import pytest
from django.conf import settings
from django.core.handlers.base import BaseHandler
from django.db import transaction
from django.http import HttpResponseForbidden
from django.test import RequestFactory
from django.urls import get_resolver, resolve
from drf_spectacular.generators import SchemaGenerator

from acknowledgement_centre import urls
from acknowledgement_centre.accounts.models import Token
from acknowledgement_centre.accounts.roles import Role
from tests.accounts.who_may_enter import EVERYONE, TABLE

ARGUMENT = re.compile(r"\(\?P<\w+>[^)]*\)|<[\w:]+>")
SAMPLES = {"/api/v1/search/export/#/": "csv"}  # every other argument is 1


def routes(patterns, prefix="/"):
    for entry in patterns:
        route = prefix + ARGUMENT.sub("#", str(entry.pattern)).strip("^$")
        if hasattr(entry, "url_patterns"):
            yield from routes(entry.url_patterns, route)
        else:
            yield route, entry.callback


def rule(route):
    for patterns, readers, writers in TABLE:
        if any(fnmatchcase(route, pattern) for pattern in patterns.split()):
            return readers, writers
    return None


def methods(view):
    """GET and POST everywhere, and the others where a view of the API has them."""
    handlers = getattr(view, "actions", None) or dir(getattr(view, "cls", None))
    return [
        "GET",
        "POST",
        *(name.upper() for name in ("put", "patch", "delete") if name in handlers),
    ]


@pytest.fixture
def site(settings, monkeypatch):
    """All middleware and views, less what would make thousands of requests slow."""
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.signed_cookies"
    monkeypatch.setattr(SchemaGenerator, "get_schema", lambda *_, **__: {})
    monkeypatch.setattr(urls, "handler403", lambda *_, **__: HttpResponseForbidden(), raising=False)
    handler = BaseHandler()
    handler.load_middleware()
    return handler


def outcome(site, method, url, headers, undo):
    request = RequestFactory().generic(method, url, headers=headers)
    request._dont_enforce_csrf_checks = True  # or every POST would be refused, whatever the role
    savepoint = transaction.savepoint() if undo else None
    response = site.get_response(request)
    if savepoint:
        transaction.savepoint_rollback(savepoint)
    status = response.status_code
    if status in (401, 403) or response.get("Location", "").startswith("/login/?next="):
        return "refused"
    if status >= 500 and (url, status) != ("/healthz", 503):
        return f"failed with {status}"
    return "no such method" if status == 405 else "admitted"


def test_the_table_has_every_route_and_no_other():
    known = [route for route, _ in routes(get_resolver().url_patterns)]
    assert [route for route in known if rule(route) is None] == []
    patterns = [pattern for row in TABLE for pattern in row[0].split()]
    assert [p for p in patterns if not any(fnmatchcase(route, p) for route in known)] == []


def test_every_route_admits_exactly_those_whom_the_table_names(site, client_as):
    assert {*Role.values, "no role", "stranger"} == EVERYONE
    cookies = {"stranger": {}}
    for role in [*Role.values, ""]:
        key = client_as(role).session.session_key
        cookies[role or "no role"] = {"Cookie": f"{settings.SESSION_COOKIE_NAME}={key}"}
    tokens = cookies | {r: {"Authorization": f"Bearer {Token.issue(r, r)}"} for r in Role.values}
    wrong = []
    for route, view in routes(get_resolver().url_patterns):
        url = route.replace("#", SAMPLES.get(route, "1"))
        assert resolve(url).func is view, f"{route} needs an entry in SAMPLES"
        readers, writers = rule(route) or (set(), set())
        callers = tokens if route.startswith("/api/v1/") else cookies
        for method in methods(view):
            allowed = readers if method == "GET" else writers
            seen = {
                who: outcome(site, method, url, sent, undo=method != "GET" and who in allowed)
                for who, sent in callers.items()
            }
            if {*seen.values()} <= {"refused", "no such method"} and seen["admin"] != "refused":
                continue  # it has no such method for anybody
            wrong += [
                f"{method} {route}: {who} {result}"
                for who, result in seen.items()
                if result != ("admitted" if who in allowed else "refused")
            ]
    assert not wrong, "\n".join(wrong)
