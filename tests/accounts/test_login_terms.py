import json
import os
import subprocess
import sys
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.utils import timezone

from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.calls.board.viewers import Viewers

RENEW = "/desk/renew-login/"
HOUR, DAY = timedelta(hours=1), timedelta(days=1)


@pytest.fixture
def after(monkeypatch):
    """Sets the centre's clock to this long after the start of the test."""
    start = timezone.now()

    def move(length):
        monkeypatch.setattr(timezone, "now", lambda: start + length)

    move(timedelta())
    return move


def frame(client):
    key = client.session.session_key
    return json.loads(Viewers().check([key])[key])


def left():
    return Session.objects.get().expire_date - timezone.now()


def is_in(client):
    return client.get("/").status_code == 200


def test_a_login_that_nobody_watches_ends_after_two_weeks(after, client_as):
    desk = client_as("dispatcher")
    after(14 * DAY - HOUR)
    assert is_in(desk)
    after(14 * DAY)
    assert not is_in(desk)
    assert desk.post(RENEW).status_code == 302


@pytest.mark.parametrize(
    ("role", "limit", "notice"), [("dispatcher", 30, 2 * HOUR), ("wall", 365, 7 * DAY)]
)
def test_renewal_carries_a_login_to_its_limit_and_no_further(after, client_as, role, limit, notice):
    desk = client_as(role)
    assert not frame(desk)["renew"]
    for day in range(5, limit - 7, 5):
        after(day * DAY)
        assert not frame(desk)["warn"]
        cookie = desk.post(RENEW).cookies
        assert not frame(desk)["renew"]
        assert left() == min(14, limit - day) * DAY
        assert left().total_seconds() in [morsel["max-age"] for morsel in cookie.values()]
    after(limit * DAY - notice)
    assert (frame(desk)["warn"], frame(desk)["renew"]) == (True, False)
    desk.post(RENEW)
    after(limit * DAY)
    assert not is_in(desk)


@pytest.mark.parametrize(("limit", "hours_left"), [(None, 4), (7 * DAY, 24)])
def test_single_sign_on_has_a_limit_of_its_own(after, client_as, settings, limit, hours_left):
    settings.AC_SSO_LOGIN_LIMIT = limit or settings.AC_SSO_LOGIN_LIMIT
    User.objects.create(username="dispatcher", role="dispatcher", sso_issuer="i", sso_subject="s")
    desk = client_as("dispatcher")
    after(20 * HOUR)
    desk.post(RENEW)
    assert left() == hours_left * HOUR


def test_a_login_elsewhere_does_not_move_the_limit_but_logging_in_again_does(after, client_as):
    desk = client_as("dispatcher")
    for day in (13, 26):
        after(day * DAY)
        User.objects.update(last_login=timezone.now())
        desk.post(RENEW)
    assert left() == 4 * DAY
    desk.force_login(User.objects.get(), "acknowledgement_centre.accounts.backends.RoleBackend")
    assert left() == 14 * DAY


def test_a_session_from_before_the_upgrade_counts_from_the_last_login(after, client_as):
    desk = client_as("dispatcher")
    session = desk.session
    del session["logged_in_at"]
    session.save()
    User.objects.update(last_login=timezone.now() - 29 * DAY)
    desk.post(RENEW)
    assert left() == DAY


def test_a_renewal_that_cannot_be_stored_leaves_the_login_as_it_was(after, client_as):
    def refuse_writes(execute, statement, *rest):
        if statement.startswith("UPDATE"):
            raise OperationalError
        return execute(statement, *rest)

    desk = client_as("dispatcher")
    after(DAY)
    with connection.execute_wrapper(refuse_writes):
        answer = desk.post(RENEW)
        assert (answer.status_code, dict(answer.cookies)) == (503, {})
        assert is_in(desk)
        assert frame(desk)["renew"]


@pytest.mark.parametrize("value", ["30", "5s", "1 d", "-1d", "999999999d"])
def test_an_unusable_limit_stops_the_start_and_is_named(value):
    done = subprocess.run(
        [sys.executable, "-c", "import acknowledgement_centre.accounts.session_settings"],
        env=os.environ | {"AC_LOGIN_LIMIT": value},
        capture_output=True,
        text=True,
    )
    assert "AC_LOGIN_LIMIT must be a length of time" in done.stderr
