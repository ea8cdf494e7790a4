from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.test import Client

from acknowledgement_centre.accounts import sso_client, sso_settings
from acknowledgement_centre.accounts.models import AccessChange, User
from tests.support import oidc

PERSON = {"sub": "4711", "preferred_username": "desk1", "realm": {"roles": ["x", "Control room"]}}


@pytest.fixture(scope="module")
def provider():
    with oidc.running() as running:
        yield running


@pytest.fixture
def sign_on(db, provider, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("AC_OIDC_ISSUER", provider.issuer)
    monkeypatch.setenv("AC_OIDC_CLIENT_ID", oidc.CLIENT_ID)
    monkeypatch.setenv("AC_OIDC_CLIENT_SECRET", oidc.CLIENT_SECRET)
    monkeypatch.setenv("AC_OIDC_ROLE_CLAIM", "realm.roles")
    monkeypatch.setenv("AC_OIDC_ROLES", "Safety=analyst, Control room=dispatcher")
    settings.AC_OIDC = sso_settings.provider()

    def run(client, claims=None, to="/calls/", **signing):
        there = client.get("/sso/", {"next": to}).url
        return client.get(provider.authorise(there, PERSON | (claims or {}), **signing))

    return run


def is_in(client):
    return client.get("/calls/").status_code == 200


def test_single_sign_on_is_off_unless_configured(db, client):
    assert "sign-on" not in client.get("/login/").text
    assert client.get("/sso/").status_code == client.get("/sso/callback/").status_code == 404


def test_a_first_login_creates_the_user_with_the_role_of_the_claim(sign_on, client):
    assert "Use single sign-on" in client.get("/login/").text
    assert sign_on(client).url == "/calls/"
    assert is_in(client)
    assert User.objects.get(username="desk1").role == "dispatcher"
    assert AccessChange.objects.get().change == "Created as dispatcher"
    assert 23 * 3600 < client.session.get_expiry_age() <= 24 * 3600


def test_each_sign_on_starts_a_term_within_the_operators_limit(sign_on, client, settings):
    for hours in (2, 1):
        settings.AC_SSO_LOGIN_LIMIT = timedelta(hours=hours)
        sign_on(client)
        assert (hours - 0.5) * 3600 < client.session.get_expiry_age() <= hours * 3600


def test_a_login_leads_on_to_this_site_only(sign_on, client):
    assert sign_on(client, to="https://elsewhere.invalid/").url == "/"


def test_the_subject_identifies_a_user_and_the_first_listed_role_wins(sign_on, client):
    sign_on(client)
    sign_on(Client(), {"preferred_username": "new", "realm": {"roles": ["Control room", "Safety"]}})
    assert list(User.objects.values_list("username", "role")) == [("desk1", "analyst")]


def test_a_local_login_of_the_same_name_is_never_taken_over(sign_on, client):
    local = User.objects.create(username="desk1", email="desk1@example.org", role="admin")
    sign_on(client, {"email": local.email})
    assert is_in(client)
    assert client.get("/access/").status_code == 403
    local.refresh_from_db()
    assert (local.role, local.sso_subject) == ("admin", "")


def test_no_role_means_no_access_and_ends_that_of_earlier_sessions(sign_on, client):
    assert sign_on(client, {"realm": {"roles": ["admin"]}}).status_code == 403
    assert not User.objects.exists()
    sign_on(client)
    assert "has no role" in sign_on(Client(), {"realm": None}).text
    assert not is_in(client)


def test_a_deactivated_user_stays_out_and_gets_no_password(sign_on, client):
    sign_on(client)
    User.objects.update(is_active=False)
    assert not is_in(client)
    assert "is deactivated" in sign_on(client).text
    with pytest.raises(CommandError, match="single sign-on"):
        call_command("user", "desk1", role="admin")


@pytest.mark.parametrize(
    "claims",
    [
        {"iss": "https://elsewhere.invalid"},
        {"aud": "another"},
        {"aud": [oidc.CLIENT_ID, "another"], "azp": "another"},
        {"exp": 1},
        {"exp": None},
        {"nonce": "another"},
        {"sub": None},
        {"sub": ""},
    ],
    ids=str,
)
def test_an_id_token_must_be_for_this_login(sign_on, client, claims, caplog):
    assert sign_on(client, claims).status_code == 400
    assert "Single sign-on from 127.0.0.1 was refused" in caplog.text
    assert not is_in(client)


def test_an_id_token_must_bear_the_providers_signature(sign_on, client):
    shared = {"key": oidc.CLIENT_SECRET, "algorithm": "HS256"}
    for signing in ({"key": oidc.new_key()}, {"algorithm": "none"}, shared):
        assert sign_on(client, **signing).status_code == 400
    assert not is_in(client)


@pytest.mark.parametrize(("subject", "status"), [("4711", 302), ("4712", 400), (None, 400)])
def test_user_info_counts_only_if_it_describes_the_same_person(
    sign_on, provider, client, monkeypatch, subject, status
):
    monkeypatch.setattr(provider, "user_info", PERSON | {"sub": subject})
    assert sign_on(client, {"realm": {"roles": ["x"]}}).status_code == status
    assert User.objects.exists() == (status == 302)


def test_a_role_in_the_id_token_needs_no_user_info(sign_on, provider, client, monkeypatch):
    monkeypatch.setattr(provider, "user_info", {"sub": "another"})
    assert sign_on(client).status_code == 302


@pytest.mark.parametrize("path", ["/.well-known/openid-configuration", "/token", "/keys", "/me"])
def test_an_answer_that_never_ends_is_given_up(
    sign_on, provider, client, monkeypatch, path, caplog
):
    back = provider.authorise(client.get("/sso/").url, PERSON | {"realm": None})
    monkeypatch.setattr(sso_client, "_PATIENCE", 1)
    monkeypatch.setattr(provider, "user_info", PERSON)
    monkeypatch.setattr(provider, "dripping", path)
    assert client.get(back).status_code == 503
    assert "did not answer within 1 s" in caplog.text


def test_an_answer_counts_once_and_only_in_the_browser_that_asked(sign_on, provider, client):
    back = provider.authorise(client.get("/sso/").url, PERSON)
    assert [c.get(back).status_code for c in (Client(), client, client)] == [400, 302, 400]


def test_a_link_with_an_error_logs_nobody_out_and_forges_no_line(sign_on, client, caplog):
    sign_on(client)
    assert client.get("/sso/callback/?error=access_denied%0Aforged").status_code == 403
    assert r"access_denied\nforged" in caplog.text
    assert is_in(client)


def test_passwords_and_sessions_work_while_the_provider_fails(sign_on, client, settings):
    sign_on(client)
    failing = f"{settings.AC_OIDC.issuer}/failing"
    settings.AC_OIDC = replace(settings.AC_OIDC, issuer=failing)
    User.objects.update(sso_issuer=failing)
    assert is_in(client)
    other = Client()
    assert other.get("/sso/").status_code == 503
    User.objects.create_user("local", password="long enough to pass", role="admin")
    other.post("/login/", {"username": "local", "password": "long enough to pass"})
    assert is_in(other)


@pytest.mark.parametrize(
    ("name", "value"),
    [("AC_OIDC_ISSUER", "http://sso.invalid")]
    + [
        ("AC_OIDC_ROLES", roles)
        for roles in ["", "a=boss", "a=boss, b=admin", "a, b=admin", "cn=a,dc=b=boss, c=admin"]
    ]
    + [("AC_OIDC_ROLES", roles) for roles in ["{}", '{"a": []}', "{a=admin}", "a=admin,"]],
)
def test_a_bad_setting_is_named(sign_on, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        sso_settings.provider()


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("dc=dispatcher, a=b = admin", {"dc": "dispatcher", "a=b": "admin"}),
        ('{7f3a}=admin,"x"=analyst', {"{7f3a}": "admin", '"x"': "analyst"}),
        (
            "cn=admin,ou=groups,dc=rail=admin, Safety=analyst,CN=Desk\\, north, DC=rail=dispatcher",
            {
                "cn=admin,ou=groups,dc=rail": "admin",
                "Safety": "analyst",
                "CN=Desk\\, north, DC=rail": "dispatcher",
            },
        ),
        ('{"Desk, north": "dispatcher"}', {"Desk, north": "dispatcher"}),
    ],
)
def test_a_group_may_have_any_name(sign_on, monkeypatch, text, roles):
    monkeypatch.setenv("AC_OIDC_ROLES", text)
    assert list(sso_settings.provider().roles.items()) == list(roles.items())
