"""Makes many wall screens and their sessions, without the cost of a password each."""

import json

from django.conf import settings
from django.contrib.auth import BACKEND_SESSION_KEY, HASH_SESSION_KEY, SESSION_KEY
from django.contrib.auth.hashers import make_password
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction

from acknowledgement_centre.accounts import login_terms
from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.accounts.roles import Role


@transaction.atomic
def print_cookies(count: int) -> None:
    """Runs in the centre's `shell`."""
    users = [
        User(username=f"wall-{n}", role=Role.WALL, password=make_password(None))
        for n in range(count)
    ]
    cookies = []
    for user in User.objects.bulk_create(users):
        session = SessionStore()
        session[SESSION_KEY], session[HASH_SESSION_KEY] = str(user.pk), user.get_session_auth_hash()
        session[BACKEND_SESSION_KEY] = "acknowledgement_centre.accounts.backends.RoleBackend"
        login_terms.renew(user, session)
        session.create()
        cookies.append(f"{settings.SESSION_COOKIE_NAME}={session.session_key}")
    print(json.dumps(cookies))
