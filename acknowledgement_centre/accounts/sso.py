"""Single sign-on: mozilla-django-oidc, with discovery and the checks that it leaves to us."""

import logging
from datetime import timedelta
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from acknowledgement_centre.accounts import sso_users
from acknowledgement_centre.accounts.backends import RoleBackend
from acknowledgement_centre.accounts.forms import LoginForm
from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.accounts.sso_settings import Provider, is_private

SESSION = timedelta(hours=24)  # the provider is asked again after this long
_PATIENCE = 5  # seconds for each request to the provider
_CLOCK_SKEW = 60
_ENDPOINTS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}
# The library indexes the provider's JSON without looking, hence the last four.
_BAD_ANSWER = (SuspiciousOperation, jwt.PyJWTError, KeyError, TypeError, ValueError, AttributeError)

log = logging.getLogger(__name__)


def _provider() -> Provider:
    if settings.AC_OIDC is None:
        raise Http404("Single sign-on is off.")
    return settings.AC_OIDC


def _discover() -> dict[str, Any]:
    """The library's settings. Read at each login, so the centre starts without the provider."""
    provider = _provider()
    url = f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration"
    response = requests.get(url, timeout=_PATIENCE)
    response.raise_for_status()
    found = response.json()
    if found["issuer"] != provider.issuer:  # OpenID Connect Discovery 1.0, 4.3
        raise ValueError(f"the provider calls itself {found['issuer']!r}; see AC_OIDC_ISSUER")
    endpoints = {name: found[key] for name, key in _ENDPOINTS.items()}
    if not all(map(is_private, endpoints.values())):
        raise ValueError("the provider names an endpoint without TLS")
    methods = found.get("token_endpoint_auth_methods_supported", ["client_secret_basic"])
    return endpoints | {
        "OIDC_OP_USER_ENDPOINT": None,  # only the signed ID token is believed
        "OIDC_RP_CLIENT_ID": provider.client_id,
        "OIDC_RP_CLIENT_SECRET": provider.client_secret,
        "OIDC_RP_SIGN_ALGO": provider.algorithm,
        "OIDC_RP_SCOPES": provider.scopes,
        "OIDC_TOKEN_USE_BASIC_AUTH": "client_secret_post" not in methods,
        "OIDC_USE_PKCE": True,
        "OIDC_TIMEOUT": _PATIENCE,
        "OIDC_AUTHENTICATION_CALLBACK_URL": "sso-callback",
    }


class _Discovered:
    def __init__(self, **options: Any) -> None:
        self._settings = _discover()
        super().__init__(**options)

    def get_settings(self, name: str, default: Any = None) -> Any:
        return self._settings.get(name, default)


class _Start(_Discovered, OIDCAuthenticationRequestView):
    pass


class _Client(_Discovered, OIDCAuthenticationBackend):
    def get_payload_data(self, token: str, key: Any) -> dict[str, Any]:
        """Also checks issuer and audience, which the library does not (OpenID Connect Core 1.0,
        3.1.3.7).
        """
        provider = _provider()
        claims = jwt.decode(
            token,
            key,
            algorithms=[provider.algorithm],
            issuer=provider.issuer,
            audience=provider.client_id,
            leeway=_CLOCK_SKEW,
            options={"require": ["exp", "iat", "sub"]},
        )
        if claims.get("azp", provider.client_id) != provider.client_id:
            raise jwt.InvalidAudienceError("the token was issued to another client")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        return sso_users.admit(_provider(), payload)


class _Callback(OIDCAuthenticationCallbackView):
    def login_success(self) -> HttpResponse:
        response = super().login_success()
        self.request.session.set_expiry(SESSION)
        return response

    def login_failure(self) -> HttpResponse:
        raise SuspiciousOperation("the answer belongs to no login begun in this browser")


class SsoBackend(RoleBackend):
    """Logs users in by OpenID Connect.

    It never sees a password, because Django offers a backend only the credentials that it names.
    """

    def authenticate(self, request: HttpRequest, nonce: str, code_verifier: str) -> User | None:  # type: ignore[override]
        return _Client().authenticate(request, nonce=nonce, code_verifier=code_verifier)

    def get_user(self, user_id: Any) -> Any:
        user: Any = super().get_user(user_id)
        provider = settings.AC_OIDC
        return user if user and provider and user.sso_issuer == provider.issuer else None


@login_not_required
@require_GET
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    return _run(_Start, request)


@login_not_required
@require_GET
@never_cache
def callback(request: HttpRequest) -> HttpResponse:
    # The library would log the user out, which any site could then do to a dispatcher by a link.
    if settings.AC_OIDC and "error" in request.GET:
        return _refuse(request, 403, "The sign-on service did not log you in.")
    return _run(_Callback, request)


def _run(view: Any, request: HttpRequest) -> HttpResponse:
    _provider()
    try:
        return view.as_view()(request)
    except sso_users.NoAccess as refusal:
        return _refuse(request, 403, str(refusal))
    except requests.RequestException as error:
        log.warning("Single sign-on failed: %r", str(error))
        return _refuse(request, 503, "The sign-on service failed. Try again, or use a password.")
    except _BAD_ANSWER as error:
        log.warning("Single sign-on was refused: %r", error)
        return _refuse(request, 400, "The sign-on service’s answer was not valid. Try again.")


def _refuse(request: HttpRequest, status: int, problem: str) -> HttpResponse:
    context = {"form": LoginForm(), "sso": True, "problem": problem}
    return render(request, "accounts/login.html", context, status=status)
