"""Finds or creates the user whom a verified ID token describes."""

import hashlib
import re
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import transaction

from acknowledgement_centre.accounts.models import AccessChange, User
from acknowledgement_centre.accounts.sso_settings import Provider

_ACTOR = "single sign-on"


class NoAccess(Exception):
    """The login is refused. The message tells the person at the login page why."""

    reason = ""  # for the log


def admit(provider: Provider, claims: dict[str, Any]) -> User:
    """Finds the user by issuer and subject, which alone identify a person (OpenID Connect Core 1.0,
    5.7).
    """
    subject = claims["sub"]
    if not (0 < len(subject) <= 255 and subject.isprintable()):
        raise ValueError("the subject is not 1 to 255 printable characters")
    role = role_in(provider, claims)
    identity = {"sso_issuer": provider.issuer, "sso_subject": subject}
    with transaction.atomic():
        user = User.objects.select_for_update().filter(**identity).first()
        if user is None and role:
            fields = {"username": _free_name(claims), "role": role, "password": make_password(None)}
            user, created = User.objects.get_or_create(defaults=fields, **identity)
            if created:
                AccessChange.record(_ACTOR, user, f"Created as {role}")
        elif user and user.role != role:
            AccessChange.record(_ACTOR, user, f"Role: {user.role or 'none'} → {role or 'none'}")
            user.role = role
            user.save(update_fields=["role"])
    if user is None or not role:
        raise _no_access(
            "Your account has no role in this centre. Ask an administrator for one.",
            reason=f"subject {subject} has no value of AC_OIDC_ROLES in the claim "
            f"{provider.role_claim}, which holds {_values(provider, claims)}",
        )
    if not user.is_active:
        raise _no_access(
            "Your account is deactivated in this centre. Ask an administrator.",
            reason=f"subject {subject} is the deactivated user {user}",
        )
    return user


def _no_access(message: str, reason: str) -> NoAccess:
    refusal = NoAccess(message)
    refusal.reason = reason
    return refusal


def role_in(provider: Provider, claims: dict[str, Any]) -> str:
    values = _values(provider, claims)
    return next((role for value, role in provider.roles.items() if value in values), "")


def _values(provider: Provider, claims: dict[str, Any]) -> list[Any]:
    found: Any = claims.get(provider.role_claim)  # a name that is a URL holds dots of its own
    if found is None:
        found = claims
        for key in provider.role_claim.split("."):
            found = found.get(key) if isinstance(found, dict) else None
    if found is None:
        return []
    return found if isinstance(found, list) else [found]


def _free_name(claims: dict[str, Any]) -> str:
    wanted = str(claims.get("preferred_username") or claims.get("email") or claims["sub"])
    name = re.sub(r"[^\w.@+-]", "_", User.normalize_username(wanted))[:130]
    if not User.objects.filter(username__iexact=name).exists():
        return name
    identity = f"{claims['iss']} {claims['sub']}"
    return f"{name}-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"
