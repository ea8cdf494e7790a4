"""Reads the settings of single sign-on. Django is not set up yet."""

import json
import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre import environment as env
from acknowledgement_centre.accounts.roles import Role

_FOR_PEOPLE = [role.value for role in (Role.ADMIN, Role.DISPATCHER, Role.ANALYST, Role.PLANNER)]
# VALUE=ROLE, where the value may be a distinguished name with the attribute types of RFC 4514, 3.
_ENTRY = re.compile(r"(?i)((?:\s*(?:cn|l|st|o|ou|c|street|dc|uid)=(?:\\.|[^,=\\])+,)*[^,]*),")
_EXAMPLE = '{"Control room, north": "dispatcher"}'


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
    pairs = _object(text) if text.rstrip().endswith("}") else _listed(text)
    for value, role in pairs:
        if not _is_pair(value, role):
            raise ImproperlyConfigured(
                "AC_OIDC_ROLES must list VALUE=ROLE, separated by commas, where ROLE is one of "
                f"{', '.join(_FOR_PEOPLE)}; got {f'{value}={role}'.strip('=')!r}. "
                f"For a value with a comma, write all as JSON: {_EXAMPLE}."
            )
    return dict(pairs)


def _listed(text: str) -> list[tuple[str, str]]:
    """Every comma ends an entry if that makes sense: `dc=dispatcher` may name a group "dc"."""
    pairs = [_pair(entry) for entry in text.split(",")]
    if all(_is_pair(*pair) for pair in pairs):
        return pairs
    return [_pair(entry) for entry in _ENTRY.findall(f"{text},")]


def _pair(entry: str) -> tuple[str, str]:
    value, _, role = entry.rpartition("=")
    return value.strip(), role.strip()


def _is_pair(value: str, role: object) -> bool:
    return bool(value) and role in _FOR_PEOPLE


def _object(text: str) -> list[tuple[str, str]]:
    try:
        return list(json.loads(text).items()) or [("", "")]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"AC_OIDC_ROLES is not JSON such as {_EXAMPLE}: {error}."
        ) from None
