"""An analyst moves a confirmation to another call of its area. The evidence stays as it is."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cache

from django.core.exceptions import ValidationError
from django.db import OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable

from acknowledgement_centre.calls.board.wakeups import Waker
from acknowledgement_centre.calls.interpreter import batches, storage
from acknowledgement_centre.calls.models import Attempt, Call, Confirmation, Correction

MAX_REASON = 2000  # characters
FURTHEST = timedelta(days=7)  # all calls of the area in between are worked out together
_PATIENCE = "10s"


class Refused(ValidationError, ValueError):
    """Nothing was changed. The text says why, for the analyst."""

    def __str__(self) -> str:
        return self.messages[0]


def move(confirmation_id: int, call_id: int, reason: str, actor: str) -> Correction:
    """Moves a confirmation to another call, now and in every rebuild. Raises `Refused`."""
    with _as_writer():
        confirmation = _confirmation(confirmation_id)
        call = Call.objects.once_known_as(call_id).first()
        if call is None:
            raise Refused(f"There is no call {call_id}.")
        if call.id == confirmation.call_id:
            raise Refused(f"The confirmation is in call {call.id} already.")
        if call.gc_ref != confirmation.gc_ref:
            raise Refused(
                f"The radio confirmed group call reference {confirmation.gc_ref}, and call "
                f"{call.id} has {call.gc_ref}. A confirmation cannot move to another area or group."
            )
        if abs(call.started_at - confirmation.started_at) > FURTHEST:
            raise Refused(
                f"Call {call.id} is more than {FURTHEST.days} days from this confirmation."
            )
        return _apply(confirmation, confirmation.id, call.id, reason, actor)


def undo(confirmation_id: int, reason: str, actor: str) -> Correction:
    """Gives the confirmation back to the call that the evidence points to. Raises `Refused`."""
    with _as_writer():
        confirmation = _confirmation(confirmation_id)
        if (last := standing(confirmation.id)) is None:
            raise Refused("This confirmation has not been moved, so there is nothing to undo.")
        return _apply(confirmation, last.message, None, reason, actor)


def standing(confirmation_id: int) -> Correction | None:
    """The move that is in force for this confirmation, if any."""
    attempts = Attempt.objects.filter(confirmation=confirmation_id).values("message")
    last = Correction.objects.filter(message__in=attempts).order_by("id").last()
    return last if last and last.target is not None else None


@cache
def _waker() -> Waker:
    return Waker()


@contextmanager
def _as_writer() -> Iterator[None]:
    try:
        with transaction.atomic(), connection.cursor() as cursor, connection.wrap_database_errors:
            cursor.execute("SELECT set_config('lock_timeout', %s, true)", [_PATIENCE])
            storage.become_writer(wait=True)
            yield
            transaction.on_commit(_waker().wake)
    except OperationalError as error:
        if not isinstance(error.__cause__, LockNotAvailable):
            raise
        raise Refused("The calls are being rebuilt. Try again when that has finished.") from None


def _confirmation(key: int) -> Confirmation:
    if found := Confirmation.objects.filter(attempts__message=key).first():
        return found
    raise Refused(f"There is no confirmation {key}.")


def _apply(
    confirmation: Confirmation, message: int, target: int | None, reason: str, actor: str
) -> Correction:
    reason = reason.strip()
    if not reason or len(reason) > MAX_REASON or "\0" in reason:
        raise Refused(f"Give a reason, as text of at most {MAX_REASON} characters.")
    correction = Correction.objects.create(
        actor=actor, message=message, left=confirmation.call_id, target=target, reason=reason
    )
    batches.reinterpret(message)
    return correction
