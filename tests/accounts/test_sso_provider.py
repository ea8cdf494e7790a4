"""Single sign-on against a real provider. `test_sso.py` has the answers that none would give."""

from contextlib import ExitStack
from dataclasses import replace

import pytest

from acknowledgement_centre.accounts import sso_settings
from acknowledgement_centre.accounts.models import User
from tests.support import oidc_provider

CLIENT = {"client_id": "urn:rail:centre 1", "client_secret": "a+b/c=d%41&e:f g" * 3}
DESKS = "cn=dispatcher,ou=groups,dc=rail,dc=example"
PEOPLE = {
    "4711": {"preferred_username": "maria", "groups": ["cn=staff,dc=rail,dc=example", DESKS]},
    "4712": {"preferred_username": "guest", "groups": ["Visitors"]},
}


@pytest.fixture
def use_provider(db, settings, monkeypatch):
    def start(client=None, **configuration):
        running = oidc_provider.running(CLIENT | (client or {}), PEOPLE, **configuration)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("AC_OIDC_ISSUER", stack.enter_context(running))
        monkeypatch.setenv("AC_OIDC_CLIENT_ID", CLIENT["client_id"])
        monkeypatch.setenv("AC_OIDC_CLIENT_SECRET", CLIENT["client_secret"])
        monkeypatch.setenv("AC_OIDC_ROLE_CLAIM", "groups")
        monkeypatch.setenv("AC_OIDC_ROLES", f"Safety=analyst, {DESKS}=dispatcher")
        settings.AC_OIDC = sso_settings.provider()

    with ExitStack() as stack:
        yield start


def sign_on(client, person):
    return client.get(oidc_provider.visit(client.get("/sso/", {"next": "/calls/"}).url, person))


@pytest.mark.parametrize(
    ("registered", "configuration"),
    [
        ({}, {"clientAuthMethods": ["client_secret_basic"]}),
        ({"token_endpoint_auth_method": "client_secret_post"}, {}),
        ({}, {"conformIdTokenClaims": False, "features": {"userinfo": {"enabled": False}}}),
        (
            {"id_token_signed_response_alg": "ES256", "userinfo_signed_response_alg": "ES256"},
            {"features": {"jwtUserinfo": {"enabled": True}}},
        ),
    ],
    ids=["secret in the header", "secret in the form", "no UserInfo", "ES256, signed UserInfo"],
)
def test_a_person_gets_the_name_and_role_that_the_provider_gives(
    use_provider, client, settings, registered, configuration
):
    use_provider(registered, **configuration)
    algorithm = registered.get("id_token_signed_response_alg", "RS256")
    settings.AC_OIDC = replace(settings.AC_OIDC, algorithm=algorithm)
    assert sign_on(client, "4711").url == "/calls/"
    assert client.get("/calls/").status_code == 200
    assert list(User.objects.values_list("username", "role")) == [("maria", "dispatcher")]


def test_each_refusal_is_logged_with_its_reason(use_provider, client, settings, caplog):
    def refusal(person):
        caplog.clear()
        status = sign_on(client, person).status_code
        (line,) = (r.message for r in caplog.records if r.name.endswith(".sso"))
        return f"{status} {line}"

    def has(line, *words):
        return all(word in line for word in words)

    use_provider()
    assert has(refusal("4712"), "403", "4712", "groups", "Visitors")
    assert has(refusal(None), "403", "access_denied")
    User.objects.create(
        username="maria", sso_issuer=settings.AC_OIDC.issuer, sso_subject="4711", is_active=False
    )
    assert has(refusal("4711"), "403", "deactivated user maria")
    settings.AC_OIDC = replace(settings.AC_OIDC, algorithm="ES256")
    assert has(refusal("4711"), "400", "AC_OIDC_ALGORITHM")
    settings.AC_OIDC = replace(settings.AC_OIDC, client_secret="mistyped")
    assert has(refusal("4711"), "503", "invalid_client")
    assert "mistyped" not in caplog.text
