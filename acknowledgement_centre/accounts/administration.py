"""Changes who has access. Each change is logged in its own transaction."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from acknowledgement_centre.accounts import logins
from acknowledgement_centre.accounts.models import AccessChange, Token, User
from acknowledgement_centre.accounts.roles import Role


class Refused(Exception):
    """The change was not made. The message tells the admin why."""


@transaction.atomic
def create_user(actor: str, name: str, role: str) -> str:
    """Returns the generated password."""
    name = User.normalize_username(name)
    _, created = User.objects.get_or_create(username__iexact=name, defaults={"username": name})
    if not created:
        raise Refused(f"There is a user named {name} already.")
    AccessChange.record(actor, User(username=name), f"Created as {role}")
    return logins.issue(name, role)


@transaction.atomic
def reset_password(actor: str, pk: int) -> str:
    """Ends the user's sessions, lifts a lock-out, and returns the new password."""
    user = User.objects.select_for_update().get(pk=pk)
    if user.sso_subject:
        raise Refused(f"{user} uses single sign-on, and has no password here.")
    if not user.is_active:
        raise Refused(f"{user} is deactivated. Activate the user first.")
    AccessChange.record(actor, user, "Password reset")
    return logins.issue(user.username, user.role)


@transaction.atomic
def set_role(actor: str, pk: int, role: str) -> None:
    user = _lock(pk, stays_admin=role == Role.ADMIN)
    if user.sso_subject:
        raise Refused(f"The role of {user} comes from the sign-on service. Change it there.")
    if user.role != role:
        AccessChange.record(actor, user, f"Role: {user.role or 'none'} → {role}")
        user.role = role
        user.save(update_fields=["role"])


@transaction.atomic
def set_active(actor: str, pk: int, active: bool) -> None:
    user = _lock(pk, stays_admin=active)
    if user.is_active != active:
        AccessChange.record(actor, user, "Activated" if active else "Deactivated")
        user.is_active = active
        if not active:
            user.deactivations += 1
        user.save(update_fields=["is_active", "deactivations"])


def _lock(pk: int, stays_admin: bool) -> User:
    """Locks the admins too. Otherwise two of them could remove each other at the same moment."""
    rows = User.objects.select_for_update().filter(Q(pk=pk) | Q(role=Role.ADMIN)).order_by("pk")
    users = {user.pk: user for user in rows}
    user = users.pop(pk)
    if stays_admin or not (user.is_active and user.role == Role.ADMIN):
        return user
    # An admin with a password is the way in while the sign-on service is down.
    if not any(o.is_active and (user.sso_subject or not o.sso_subject) for o in users.values()):
        kind = "admin" if user.sso_subject else "admin with a password"
        raise Refused(f"{user} is the last {kind}. Add another admin first.")
    return user


@transaction.atomic
def issue_token(actor: str, name: str, role: str, expires_at: datetime | None) -> str:
    until = f"until {expires_at.isoformat(' ', 'minutes')}" if expires_at else "with no expiry"
    AccessChange.record(actor, Token(name=name), f"Issued as {role}, {until}")
    return Token.issue(name, role, expires_at)


@transaction.atomic
def revoke_tokens(actor: str, tokens: QuerySet[Token]) -> int:
    standing = list(tokens.select_for_update().filter(revoked_at=None))
    for token in standing:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        AccessChange.record(actor, token, f"Revoked ({token.role})")
    return len(standing)
