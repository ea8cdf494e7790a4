"""The pages of single sign-on. mozilla-django-oidc keeps each login's state, nonce and PKCE."""

import logging
from typing import Any

import jwt
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from acknowledgement_centre.accounts import guessing, login_terms, sso_users
from acknowledgement_centre.accounts.backends import RoleBackend
from acknowledgement_centre.accounts.forms import LoginForm
from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.accounts.sso_client import Client, ProviderFailed
from acknowledgement_centre.accounts.sso_settings import Provider

SESSION = login_terms.SSO_LIFE
# The provider's JSON may have any shape, hence the last four.
_BAD_ANSWER = (SuspiciousOperation, jwt.PyJWTError, KeyError, TypeError, ValueError, AttributeError)

log = logging.getLogger(__name__)


def _provider() -> Provider:
    if settings.AC_OIDC is None:
        raise Http404("Single sign-on is off.")
    return settings.AC_OIDC


class _Start(OIDCAuthenticationRequestView):
    def __init__(self, **options: Any) -> None:
        provider = _provider()
        self._settings = {
            "OIDC_OP_AUTHORIZATION_ENDPOINT": Client(provider).endpoint("authorization_endpoint"),
            "OIDC_RP_CLIENT_ID": provider.client_id,
            "OIDC_RP_SCOPES": provider.scopes,
            "OIDC_USE_PKCE": True,
            "OIDC_AUTHENTICATION_CALLBACK_URL": "sso-callback",
        }
        super().__init__(**options)

    def get_settings(self, name: str, default: Any = None) -> Any:
        return self._settings.get(name, default)


class _Callback(OIDCAuthenticationCallbackView):
    def login_success(self) -> HttpResponse:
        response = super().login_success()
        login_terms.begin(self.request, self.user)  # the library skips a user who is logged in
        guessing.remember_desk(self.request, response)
        return response

    def login_failure(self) -> HttpResponse:
        raise SuspiciousOperation("the answer belongs to no login begun in this browser")


class SsoBackend(RoleBackend):
    """Logs users in by OpenID Connect.

    It never sees a password, because Django offers a backend only the credentials that it names.
    """

    def authenticate(self, request: HttpRequest, nonce: str, code_verifier: str) -> User | None:  # type: ignore[override]
        provider, here = _provider(), request.build_absolute_uri(reverse("sso-callback"))
        client = Client(provider)
        tokens = client.redeem(request.GET["code"], code_verifier, here)
        claims = client.identity(tokens["id_token"], nonce)
        if not sso_users.role_in(provider, claims):
            more = client.user_info(tokens["access_token"], claims["sub"])
            claims |= more | {"iss": provider.issuer}
        return sso_users.admit(provider, claims)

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
        said = " ".join(request.GET.get(name, "") for name in ("error", "error_description"))
        problem = "The sign-on service did not log you in."
        return _refuse(request, 403, problem, f"the provider says: {said.strip()}")
    return _run(_Callback, request)


def _run(view: Any, request: HttpRequest) -> HttpResponse:
    _provider()
    try:
        return view.as_view()(request)
    except sso_users.NoAccess as refusal:
        return _refuse(request, 403, str(refusal), refusal.reason)
    except ProviderFailed as error:
        problem = "The sign-on service failed. Try again, or use a password."
        return _refuse(request, 503, problem, str(error))
    except _BAD_ANSWER as error:
        problem = "The sign-on service’s answer was not valid. Try again."
        return _refuse(request, 400, problem, f"{type(error).__name__}: {error}")


def _refuse(request: HttpRequest, status: int, problem: str, reason: str) -> HttpResponse:
    """The person reads `problem`. `reason` may hold a stranger's words, so the log quotes it."""
    log.warning("Single sign-on from %s was refused: %.1000r", request.META["REMOTE_ADDR"], reason)
    context = {"form": LoginForm(), "sso": True, "problem": problem}
    return render(request, "accounts/login.html", context, status=status)
