"""Acknowledgements and notes. Every desk learns of them through the event table."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from django.db import transaction

from ac_core.db import locks
from ac_core.db.locks import Lock
from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.board.wakeups import Waker
from acknowledgement_centre.calls.call_ids import anchors_of
from acknowledgement_centre.calls.models import Event, Note

LONGEST = 2000  # characters in a note

_waker = cache(Waker)


def of_calls(call_ids: Collection[int]) -> dict[int, list[Note]]:
    """Returns each call's notes, oldest first, with those of calls that were merged into it."""
    found: dict[int, list[Note]] = defaultdict(list)
    calls = anchors_of(call_ids)
    for note in Note.objects.filter(anchor__in=calls).order_by("at", "id"):
        found[calls[note.anchor or 0]].append(note)
    return found


def acknowledgement(notes: list[Note]) -> Note | None:
    return next((note for note in notes if note.kind == Note.Kind.ACKNOWLEDGED), None)


@transaction.atomic
def write(call_id: int | None, text: str, author: str) -> Note:
    """Writes a note. Without a call, it is a free entry of the shift log."""
    note = Note.objects.create(author=author, anchor=call_id, text=text)
    if call_id is not None:
        _announce(call_id)
    return note


@transaction.atomic
def acknowledge(call_id: int, author: str) -> Note:
    """Of two desks that acknowledge at once, the first counts, and both are given its note."""
    locks.take(Lock.ACKNOWLEDGING)
    if earlier := acknowledgement(of_calls([call_id])[call_id]):
        return earlier
    note = Note.objects.create(author=author, anchor=call_id, kind=Note.Kind.ACKNOWLEDGED)
    _announce(call_id)
    return note


def _announce(call_id: int) -> None:
    events.record(Event.Kind.CALL, [call_id])
    transaction.on_commit(lambda: _waker().wake())
