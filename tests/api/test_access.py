import pytest
from django.contrib.auth import authenticate
from rest_framework.test import APIClient

from acknowledgement_centre.accounts.models import Token, User


def test_an_admin_creates_changes_and_resets_a_user_and_each_step_is_logged(api_as, rf):
    api = api_as("admin")
    made = api.post("/api/v1/users/", {"name": "ada", "role": "analyst"})
    assert "no-store" in made["Cache-Control"]
    url, first = f"/api/v1/users/{made.json()['id']}/", made.json()["password"]
    assert authenticate(rf.post("/"), username="ada", password=first).role == "analyst"
    assert "password" not in api.get(url).json()
    assert api.post("/api/v1/users/", {"name": "ADA", "role": "admin"}).status_code == 409

    second = api.post(f"{url}reset-password/").json()["password"]
    assert [User.objects.get().check_password(word) for word in (first, second)] == [False, True]
    changed = api.patch(url, {"role": "planner", "active": False}).json()
    assert (changed["role"], changed["active"]) == ("planner", False)
    assert [row["change"] for row in api.get("/api/v1/access-changes/").json()["results"]] == [
        "Deactivated",
        "Role: analyst → planner",
        "Password reset",
        "Created as analyst",
    ]


def test_the_last_admin_stays(api_as):
    api, admin = api_as("admin"), User.objects.create(username="root", role="admin")
    for change in ({"role": "planner"}, {"active": False}):
        refused = api.patch(f"/api/v1/users/{admin.pk}/", change)
        assert (refused.status_code, "last admin" in refused.json()["detail"]) == (409, True)


def test_a_token_is_shown_once_and_works_in_its_role_until_it_is_revoked(api_as):
    api = api_as("admin")
    made = api.post("/api/v1/tokens/", {"name": "GIS", "role": "planner", "expires_at": "90d"})
    secret, url = made.json()["secret"], f"/api/v1/tokens/{made.json()['id']}/"
    gis = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert gis.get("/api/v1/cells/").status_code == 200
    assert gis.post("/api/v1/tokens/", {"name": "More", "role": "admin"}).status_code == 403
    listed = api.get("/api/v1/tokens/").text
    assert secret not in listed and Token.digest_of(secret) not in listed
    assert api.get(url).json()["expires_at"]
    assert api.post(f"{url}revoke/").json()["revoked_at"]
    assert gis.get("/api/v1/cells/").status_code == 401


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("users", {"name": "ada", "role": "gateway"}, "role"),
        ("users", {"name": "a da", "role": "analyst"}, "name"),
        ("tokens", {"name": "GIS", "role": "root"}, "role"),
        ("tokens", {"name": "GIS", "role": "planner", "expires_at": "2001-01-01"}, "expires_at"),
        ("tokens", {"name": "GIS", "role": "planner", "expires": "90d"}, "expires"),
    ],
)
def test_a_mistake_is_named_by_its_field(api_as, route, body, field):
    refused = api_as("admin").post(f"/api/v1/{route}/", body)
    assert (refused.status_code, list(refused.json())) == (400, [field])
