"""Reads the settings of single sign-on. Django is not set up yet."""

from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre import environment as env
from acknowledgement_centre.accounts.roles import Role

_FOR_PEOPLE = [role.value for role in (Role.ADMIN, Role.DISPATCHER, Role.ANALYST, Role.PLANNER)]


@dataclass(frozen=True)
class Provider:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    scopes: str
    algorithm: str
    role_claim: str
    roles: dict[str, str]  # by the claim's value; the first that a user has wins


def is_private(url: str) -> bool:
    """Whether secrets may be sent to this URL: it uses TLS, or stays within this machine."""
    parts = urlsplit(url)
    return parts.scheme == "https" or parts.hostname in ("localhost", "127.0.0.1", "::1")


def provider() -> Provider | None:
    if not (issuer := env.webhook("AC_OIDC_ISSUER")):
        return None
    if not is_private(issuer):
        raise ImproperlyConfigured("AC_OIDC_ISSUER must begin with https://.")
    return Provider(
        issuer=issuer,
        client_id=_required("AC_OIDC_CLIENT_ID"),
        client_secret=_required("AC_OIDC_CLIENT_SECRET"),
        scopes=" ".join(dict.fromkeys(["openid", *env.words("AC_OIDC_SCOPES", "profile")])),
        algorithm=env.choice("AC_OIDC_ALGORITHM", ["RS256", "ES256"], "RS256"),
        role_claim=env.text("AC_OIDC_ROLE_CLAIM", "roles"),
        roles=_roles(_required("AC_OIDC_ROLES")),
    )


def _required(name: str) -> str:
    if not (value := env.text(name)):
        raise ImproperlyConfigured(f"{name} must be set when AC_OIDC_ISSUER is.")
    return value


def _roles(text: str) -> dict[str, str]:
    """Reads which claim gives which role.

    There is no default, because a provider's own "admin" need not be meant for this centre.
    """
    roles = {}
    for pair in text.split(","):
        value, _, role = (part.strip() for part in pair.rpartition("="))
        if not value or role not in _FOR_PEOPLE:
            raise ImproperlyConfigured(
                "AC_OIDC_ROLES must list VALUE=ROLE, separated by commas, where ROLE is one of "
                f"{', '.join(_FOR_PEOPLE)}; got {pair.strip()!r}."
            )
        roles[value] = role
    return roles
