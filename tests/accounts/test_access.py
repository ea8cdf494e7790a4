from datetime import UTC, datetime, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError
from django.test import Client
from django.utils import timezone

from acknowledgement_centre.accounts.models import AccessChange, Token, User
from acknowledgement_centre.calls.board.sockets import still_watching


@pytest.fixture
def admin(client_as):
    return client_as("admin")


def act(client, name, action, **fields):
    url = f"/access/users/{User.objects.get(username=name).pk}/"
    return client.post(url, {"action": action, **fields}, follow=True)


def logs_in(name, password):
    return Client().post("/login/", {"username": name, "password": password}).status_code == 302


def use(secret):
    return Client().get("/api/v1/calls/", headers={"Authorization": f"Bearer {secret}"})


def test_a_users_life_is_managed_and_logged(admin):
    created = admin.post("/access/", {"name": "desk1", "role": "dispatcher"})
    assert "no-store" in created["Cache-Control"]
    first = created.context["secret"]
    assert logs_in("desk1", first)
    second = act(admin, "desk1", "reset").context["secret"]
    act(admin, "desk1", "role", role="planner")
    assert User.objects.get(username="desk1").role == "planner"
    act(admin, "desk1", "deactivate")
    assert not logs_in("desk1", second)
    act(admin, "desk1", "activate")
    assert (logs_in("desk1", first), logs_in("desk1", second)) == (False, True)
    log = AccessChange.objects.filter(actor="admin", subject="desk1").order_by("pk")
    assert [row.change for row in log] == [
        "Created as dispatcher",
        "Password reset",
        "Role: dispatcher → planner",
        "Deactivated",
        "Activated",
    ]
    assert "Password reset" in admin.get("/access/changes/").text
    with pytest.raises(DatabaseError):
        log.delete()


@pytest.mark.parametrize("name", ["ADMIN", "two words", "", "a" * 151, "nul\0"])
def test_a_taken_or_unusable_name_is_refused(admin, name):
    assert admin.post("/access/", {"name": name, "role": "analyst"}).context["form"].errors["name"]
    assert User.objects.count() == 1


@pytest.mark.parametrize("actions", [["reset"], ["role"], ["deactivate", "activate"]])
def test_withdrawing_access_ends_it_for_pages_and_sockets(admin, client_as, actions):
    desk = client_as("dispatcher")
    key = desk.session.session_key
    assert still_watching([key])
    for action in actions:
        act(admin, "dispatcher", action, role="planner")
        assert not still_watching([key])
    assert desk.get("/calls/").status_code in (302, 403)


@pytest.mark.parametrize("action", ["deactivate", "role"])
def test_the_last_admin_with_a_password_stays(admin, action):
    User.objects.create(username="gone", role="admin", is_active=False)
    User.objects.create(username="remote", role="admin", sso_issuer="i", sso_subject="s")
    assert "is the last admin" in act(admin, "admin", action, role="analyst").text
    User.objects.create(username="second", role="admin")
    act(admin, "admin", action, role="analyst")
    assert admin.get("/access/").status_code in (302, 403)


def test_a_token_is_shown_once_and_works_until_revoked(admin):
    secret = admin.post("/access/tokens/", {"name": "wall", "role": "analyst"}).context["secret"]
    assert secret not in admin.get("/access/tokens/").text + admin.get("/access/changes/").text
    revoke = f"/access/tokens/{Token.objects.get().pk}/revoke/"
    admin.get(revoke)
    assert use(secret).status_code == 200
    admin.post(revoke)
    assert use(secret).status_code == 401
    assert AccessChange.objects.filter(subject="wall (token)", actor="admin").count() == 2


def test_a_token_works_through_its_last_day(admin, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    admin.post("/access/tokens/", {"name": "a", "role": "analyst", "expires_at": "2090-01-31"})
    assert Token.objects.get().expires_at == datetime(2090, 1, 31, 22, 59, 59, 999999, UTC)


def test_an_expired_token_is_refused_and_told_why(db):
    call_command("token", "wall", role="analyst", expires="90d", stdout=(out := StringIO()))
    assert round((Token.objects.get().expires_at - timezone.now()) / timedelta(days=1)) == 90
    assert use(out.getvalue().strip()).status_code == 200
    Token.objects.update(expires_at=timezone.now())
    refusal = use(out.getvalue().strip())
    assert (refusal.status_code, "expired" in refusal.text) == (401, True)


@pytest.mark.parametrize("expires", ["", "0d", "90", "2001-01-01", "9999-12-31", "999999d"])
def test_an_unusable_expiry_issues_nothing(db, expires):
    with pytest.raises(CommandError, match="--expires"):
        call_command("token", "wall", role="analyst", expires=expires)
    assert not Token.objects.exists()
