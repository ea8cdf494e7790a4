"""How long a login lasts, and how far a watched board may renew it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Self

from django.conf import settings
from django.contrib.sessions.backends.base import SessionBase
from django.http import HttpRequest
from django.utils import timezone

from acknowledgement_centre.accounts.models import User

SSO_LIFE = timedelta(hours=24)
_BEGAN = "logged_in_at"
_RENEW_EVERY = timedelta(hours=1)
_NOTICE = timedelta(hours=2)
_WALL_NOTICE = timedelta(days=7)  # whoever knows its password may be away for days


@dataclass(frozen=True, slots=True)
class Term:
    began: datetime
    life: timedelta  # without a renewal
    limit: datetime
    notice: timedelta  # how long before its end a board warns

    @classmethod
    def of(cls, user: User, session: Mapping[str, Any] | SessionBase) -> Self:
        life = settings.AC_LOGIN_LIFE
        if user.sso_subject:
            life, longest = min(life, SSO_LIFE), settings.AC_SSO_LOGIN_LIMIT
        elif user.is_wall_screen:
            longest = settings.AC_WALL_LOGIN_LIMIT
        else:
            longest = settings.AC_LOGIN_LIMIT
        if written := session.get(_BEGAN):
            began = datetime.fromisoformat(written)
        else:  # a session that an earlier release made
            began = user.last_login or user.date_joined
        life = min(life, longest)
        notice = min(_WALL_NOTICE if user.is_wall_screen else _NOTICE, life / 2)
        return cls(began, life, began + longest, notice)

    def end_if_renewed(self, now: datetime) -> datetime:
        return min(now + self.life, self.limit)

    def is_renewal_due(self, ends: datetime, now: datetime) -> bool:
        """Early and often, so that nearly a whole life is left when the database stops writing."""
        renewed = self.end_if_renewed(now)
        if renewed == self.limit:
            return ends != renewed
        return renewed - ends >= min(_RENEW_EVERY, self.life / 10)


def begin(request: HttpRequest, user: User, **_: Any) -> None:
    """Receives `user_logged_in`. Logging in again keeps the session, and starts a new term."""
    request.session[_BEGAN] = timezone.now().isoformat()
    renew(user, request.session)


def renew(user: User, session: SessionBase) -> None:
    term = Term.of(user, session)
    session[_BEGAN] = term.began.isoformat()
    session.set_expiry(term.end_if_renewed(timezone.now()))
