"""Checks that the sessions behind open sockets may still watch."""

from collections.abc import Collection

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.models import Session
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.accounts.models import User


def still_watching(session_keys: Collection[str]) -> set[str]:
    """Two queries for any number of sockets. A changed password ends a session, as on pages."""
    live = Session.objects.filter(pk__in=session_keys, expire_date__gt=timezone.now())
    sessions = {session.pk: session.get_decoded() for session in live}
    ids = {data[SESSION_KEY] for data in sessions.values() if SESSION_KEY in data}
    hashes = {
        str(user.pk): user.get_session_auth_hash()
        for user in User.objects.filter(pk__in=ids)
        if user.has_perm(roles.WATCH)
    }
    return {
        key
        for key, data in sessions.items()
        if (expected := hashes.get(data.get(SESSION_KEY, "")))
        and constant_time_compare(data.get(HASH_SESSION_KEY, ""), expected)
    }
