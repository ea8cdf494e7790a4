"""Takes pending messages a batch at a time. Each batch is one transaction."""

import logging
from collections.abc import Callable, Sequence

import psycopg
from django.db import DataError, connection, transaction
from django.db import Error as DatabaseError

from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.interpreter import renumbering, storage
from acknowledgement_centre.calls.interpreter.changes import Changes, rework
from acknowledgement_centre.calls.interpreter.episodes import (
    Episode,
    Move,
    bridges,
    join,
    of_readings,
)
from acknowledgement_centre.calls.interpreter.reading import (
    KIND,
    REPORT_KINDS,
    StoredMessage,
    read,
    read_report,
)
from acknowledgement_centre.calls.interpreter.storage import RecentReadings
from acknowledgement_centre.calls.models import Event
from acknowledgement_centre.confirmations.dialling_plan import dialling_plan
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.models import Kind
from acknowledgement_centre.confirmations.wire.erec import Layout
from acknowledgement_centre.confirmations.wire.uui import Unintelligible

log = logging.getLogger(__name__)

BATCH = 10_000
_CONFIRMATION = Kind.CONFIRMATION.value


def interpret_pending(limit: int = BATCH, recent: RecentReadings | None = None) -> int | None:
    """How many messages were interpreted, or None while another writer is at work."""
    layout = erec_layout()
    with transaction.atomic(), connection.wrap_database_errors:
        if not storage.become_writer(wait=False):
            return None
        messages = storage.take_pending(limit, after=0)
        if messages and (announced := _absorb_sound(messages, layout, recent)):
            events.record(Event.Kind.CALL, sorted(announced))
    return len(messages)


def give_up_waiting() -> bool:
    """Ends `running` for calls whose end was never reported, and says whether there were any."""
    with transaction.atomic(), connection.wrap_database_errors:
        overdue = storage.overdue() if storage.become_writer(wait=False) else []
        if overdue:
            reinterpret(*overdue)
    return bool(overdue)


def reinterpret(*message_ids: int) -> None:
    """Works out the calls around these messages again. The caller must be the writer."""
    if announced := _absorb(storage.messages(message_ids), erec_layout()):
        events.record(Event.Kind.CALL, sorted(announced))


def rebuild(progress: Callable[[int], None] = lambda done: None) -> int:
    """Derives everything again, in one transaction, and says from how many messages."""
    layout, done, last = erec_layout(), 0, 0
    with transaction.atomic(), connection.wrap_database_errors:
        storage.become_writer(wait=True)
        storage.forget_derived()
        # A message that commits behind `last` meanwhile stays pending, for the interpreter.
        while messages := storage.take_pending(BATCH, after=last):
            _absorb_sound(messages, layout)
            done, last = done + len(messages), messages[-1][0]
            progress(done)
            if len(messages) < BATCH:
                break
        events.record(Event.Kind.REBUILT, [None])
    return done


def _absorb_sound(
    messages: Sequence[StoredMessage], layout: Layout, recent: RecentReadings | None = None
) -> set[int]:
    """Splits a batch that fails until it finds the faulty message, which it sets aside."""
    dialling_plan()  # no message is to blame for a bad setting
    try:
        with transaction.atomic():
            return _absorb(messages, layout, recent)
    except Exception as error:
        from_database = isinstance(error, DatabaseError | psycopg.Error)
        if from_database and not isinstance(error, DataError | psycopg.DataError):
            raise  # no message is to blame
        if half := len(messages) // 2:
            return _absorb_sound(messages[:half], layout) | _absorb_sound(messages[half:], layout)
        log.exception("Message %s could not be interpreted", messages[0][0])
        reason = f"The interpreter failed on this message ({type(error).__name__}); see its log."
        storage.write(Changes(unreadable=[(messages[0][0], reason)]))
        return set()


def _absorb(
    messages: Sequence[StoredMessage], layout: Layout, recent: RecentReadings | None = None
) -> set[int]:
    changes = derive(messages, layout, recent=recent)
    storage.write(changes)
    return changes.announced


def derive(
    messages: Sequence[StoredMessage],
    layout: Layout,
    afresh: bool = False,
    recent: RecentReadings | None = None,
) -> Changes:
    """What these messages change. With `afresh`, all their rows, as if none were stored."""
    changes, readings, new = Changes(), {}, []
    for message in messages:
        try:
            if message[KIND] == _CONFIRMATION:
                readings[message[0]] = read(message, layout)
            elif episode := episode_of(message, layout):
                new.append(episode)
        except Unintelligible as fault:
            changes.unreadable.append((message[0], str(fault)))
    new += of_readings(readings.values(), storage.moves([each[0] for each in messages], layout))
    if recent:
        recent.keep(readings)
    readings |= {} if afresh else storage.lookalikes(list(readings.values()), layout)
    if new := join(new + bridges(readings.values())):
        episodes = new if afresh else join(new + storage.episodes_touching(new, layout, recent))
        renumbering.mark_registered(episodes)
        for episode in episodes:
            rework(episode, changes)
    return changes


def episode_of(message: StoredMessage, layout: Layout, move: Move | None = None) -> Episode | None:
    """None for a recorder's entry: it shows what a radio did, not what reached a centre."""
    if message[KIND] == _CONFIRMATION:
        return Episode.of(read(message, layout), move)
    return Episode.around(read_report(message)) if message[KIND] in REPORT_KINDS else None
