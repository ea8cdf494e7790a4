"""Checks the logins behind all open sockets at once."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from ac_core.db import sql
from acknowledgement_centre.accounts import roles
from acknowledgement_centre.accounts.login_terms import Term
from acknowledgement_centre.accounts.models import User

# The digest changes with the session and with its user's row.
_VERSIONS_SQL = """
    SELECT session_key, md5(session_data || expire_date || coalesce(u::text, ''))
    FROM unnest(string_to_array(%s, ' '), string_to_array(%s, ' ')::bigint[])
        AS asked (session_key, user_id)
    JOIN django_session USING (session_key)
    LEFT JOIN accounts_user u ON u.id = user_id
"""
_SESSIONS_SQL = """
    SELECT session_key, session_data, expire_date FROM django_session WHERE session_key = ANY(%s)
"""


@dataclass(slots=True)
class _Viewer:
    user_id: int
    name: str
    ends: datetime
    term: Term
    version: str = ""
    _told: tuple[tuple[bool, bool], str] | None = None

    def frame(self, now: datetime) -> str:
        state = self.term.is_renewal_due(self.ends, now), self.ends - now <= self.term.notice
        if self._told is None or self._told[0] != state:
            renew, warn = state
            fields = {"user": self.name, "ends": self.ends.isoformat()}
            self._told = state, json.dumps({"type": "login", "renew": renew, "warn": warn} | fields)
        return self._told[1]


class Viewers:
    """Verifying a login costs several signatures, so it is repeated only when its rows change."""

    def __init__(self) -> None:
        self._known: dict[str, _Viewer] = {}

    def check(self, session_keys: Collection[str]) -> dict[str, str]:
        """Returns the `login` frame of each session that may still watch."""
        known = {key: self._known[key] for key in session_keys if key in self._known}
        # Versions are read before the rows, so that a change in between is noticed next time.
        versions = _versions(known)
        same = {key: one for key, one in known.items() if one.version == versions.get(key)}
        fresh = _verify([key for key in session_keys if key not in same])
        for key, viewer in fresh.items():
            viewer.version = versions.get(key, "")
        self._known, now = same | fresh, timezone.now()
        return {key: one.frame(now) for key, one in self._known.items() if one.ends > now}


def _versions(viewers: dict[str, _Viewer]) -> dict[str, str]:
    """Sends two texts, because the driver adapts a list item by item."""
    users = " ".join(str(viewer.user_id) for viewer in viewers.values())
    return dict(sql.fetch(_VERSIONS_SQL, [" ".join(viewers), users])) if viewers else {}


def _verify(session_keys: list[str]) -> dict[str, _Viewer]:
    """A changed password ends a session, as on pages."""
    if not session_keys:
        return {}
    decode = SessionStore().decode
    sessions: list[tuple[str, dict[str, Any], datetime]] = [
        (key, decode(data), ends) for key, data, ends in sql.fetch(_SESSIONS_SQL, [session_keys])
    ]
    ids = {data[SESSION_KEY] for _, data, _ in sessions if SESSION_KEY in data}
    users = {str(user.pk): user for user in User.objects.filter(pk__in=ids)}
    return {
        key: _Viewer(user.pk, user.get_username(), ends, Term.of(user, data))
        for key, data, ends in sessions
        if (user := users.get(data.get(SESSION_KEY, "")))
        and user.has_perm(roles.WATCH)
        and constant_time_compare(data.get(HASH_SESSION_KEY, ""), user.get_session_auth_hash())
    }
