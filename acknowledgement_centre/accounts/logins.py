"""Logins with generated passwords. There is no default password."""

import secrets

from axes.utils import reset

from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.accounts.roles import Role

DEMO_ROLES = (Role.DISPATCHER, Role.ANALYST, Role.PLANNER, Role.ADMIN)
LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that look alike
LENGTH = 16  # 79 bits


def issue(name: str, role: str) -> str:
    """Creates the login or resets it, lifts a lock-out, and returns the new password."""
    password = "".join(secrets.choice(LETTERS) for _ in range(LENGTH))
    name = User.normalize_username(name)
    user = User.objects.filter(username=name).first() or User(username=name)
    user.role, user.is_active = role, True
    user.set_password(password)
    user.full_clean()
    user.save()
    reset(username=name)
    return password


def issue_at_start(demo: bool) -> dict[str, str]:
    """Returns the passwords to show at a start, by login.

    A demo shows all of its logins, and a real centre shows only its first.
    """
    if demo:
        return {role.value: issue(role.value, role) for role in DEMO_ROLES}
    return {} if User.objects.exists() else {"admin": issue("admin", Role.ADMIN)}
