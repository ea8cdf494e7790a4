"""Who an API request comes from, and whether they may make it."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from acknowledgement_centre.accounts.models import Token

# A gateway's every request runs it, and building a query costs the ORM more than running it.
_TOKEN_SQL = "SELECT * FROM accounts_token WHERE digest = %s AND revoked_at IS NULL"


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Token, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = next(iter(Token.objects.raw(_TOKEN_SQL, [Token.digest_of(secret.strip())])), None)
        if token is None:
            raise AuthenticationFailed("This token is unknown or was revoked.")
        if token.has_expired():
            raise AuthenticationFailed("This token has expired. Ask an admin for a new one.")
        return token, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class RolePermission(BasePermission):
    """Requires the view's `read_permission` or `write_permission`.

    A view that names neither admits nobody.
    """

    message = "Your role may not do this."

    def has_permission(self, request: Request, view: Any) -> bool:
        kind = "read" if request.method in SAFE_METHODS else "write"
        needed = getattr(view, f"{kind}_permission", None)
        return needed is not None and request.user.has_perm(needed)
