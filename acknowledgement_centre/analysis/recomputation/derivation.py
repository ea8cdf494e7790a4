"""Derives calls and confirmations from a bundle's messages, by the interpreter's own code."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from acknowledgement_centre.calls.interpreter import renumbering, rows
from acknowledgement_centre.calls.interpreter.changes import Changes, rework
from acknowledgement_centre.calls.interpreter.episodes import Episode, Move, bridges, join
from acknowledgement_centre.calls.interpreter.reading import (
    LONGEST_REREAD,
    REPORT_KINDS,
    StoredMessage,
    read,
    read_report,
)
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction.facts import Account
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.models import Kind, Transport
from acknowledgement_centre.confirmations.wire.uui import Unintelligible

Row = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Derived:
    calls: dict[int, Call]  # never saved
    accounts: list[tuple[int, Account]]  # each after its call, by their end and then id
    reports: list[Row]  # of the switch, by time and then message


def derive(
    messages: Iterable[Row], corrections: Iterable[Row], holders: renumbering.Holders, now: datetime
) -> Derived:
    """The messages must be whole episodes. The settings in force say how they are read."""
    layout, readings, reports = erec_layout(), {}, {}
    for message in messages:
        with suppress(Unintelligible):
            if message["kind"] == Kind.CONFIRMATION:
                readings[message["id"]] = read(as_stored(message), layout)
            elif message["kind"] in REPORT_KINDS:
                reports[message["id"]] = read_report(as_stored(message))
    times = {key: reading.sighting.end for key, reading in readings.items()}
    times |= {key: report.at for key, report in reports.items()}
    moves = {
        row["message"]: Move(row["id"], row["target"], times.get(row["target"]))
        for row in sorted(corrections, key=lambda row: row["id"])
    }
    episodes = [Episode.of(reading, moves.get(key)) for key, reading in readings.items()]
    episodes = join(
        [*episodes, *map(Episode.around, reports.values()), *bridges(readings.values())]
    )
    renumbering.mark_registered(episodes, holders)
    changes = Changes()
    for episode in episodes:
        rework(episode, changes, now.timestamp())
    return _derived(changes)


def as_stored(message: Row) -> StoredMessage:
    """What `reading.MESSAGE_COLUMNS` selects of this message."""
    raw, http = message["raw"], message["transport"] == Transport.HTTP
    wanted = message["uui"] is None or (not http and len(raw) <= LONGEST_REREAD)
    dated = message["transport"] == Transport.FILE or message["origin"] != ""
    return (
        *(message["id"], message["received_at"].timestamp(), message["stored_at"].timestamp()),
        *(message["msisdn"], message["uui"], raw if wanted else None),
        *(message["fault"], message["kind"], message["origin"]),
        dated or (http and b'"received_at":"' in raw),
        message["peer"],
    )


def _derived(changes: Changes) -> Derived:
    confirmations = _named(rows.CONFIRMATION_COLUMNS, changes.confirmations)
    accounts = [
        (row["call_id"], Account._make(row[name] for name in Account._fields))
        for row in sorted(confirmations, key=lambda row: (row["ended_at"], row["id"]))
    ]
    reports = _named(rows.REPORT_COLUMNS, changes.reports)
    reports.sort(key=lambda row: (row["at"], row["message_id"]))
    return Derived({row.id: Call(**row._asdict()) for row in changes.calls}, accounts, reports)


def _named(columns: Mapping[str, str], values: Sequence[tuple[Any, ...]]) -> list[Row]:
    return [dict(zip(columns, each, strict=True)) for each in values]
