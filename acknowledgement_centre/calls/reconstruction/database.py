"""The database as the source of a reconstruction. `source.Source` says what each method gives."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import Exists, OuterRef, Q

from acknowledgement_centre.calls.models import Call, CallEvent, Confirmation, Correction
from acknowledgement_centre.calls.models.derived import NUMBER_ENDING
from acknowledgement_centre.calls.reconstruction.facts import Account, Period, Window
from acknowledgement_centre.calls.reconstruction.scene import Scene, scenes_of
from acknowledgement_centre.calls.reconstruction.source import ELSEWHERE, RECENT, RESTART, Asked
from acknowledgement_centre.calls.reconstruction.whereabouts import APPROACH, EDGE
from numbering.naming import load_names
from numbering.wire import Names
from sectors.broadcast.past_state import broadcasts_at
from sectors.plan.assumptions import assumptions_at
from sectors.trains import search

_RECENT = f"interval '{RECENT.seconds} seconds'"
_ANYTHING = """SELECT EXISTS (SELECT FROM node_fix),
    EXISTS (SELECT FROM node_registration) OR EXISTS (SELECT FROM node_subscription)"""
_FOR_EACH = """
    SELECT asked.n, asked.radio, found.*
    FROM unnest(%s::int[], %s::text[], %s::timestamptz[], %s::timestamptz[])
        AS asked (n, radio, first, last), LATERAL ({}) AS found ORDER BY 3, 4"""
_UPDATES = """SELECT coalesce(sent_at, queued_at), sectors, state, text FROM node_update
    WHERE msisdn = radio AND state <> 'superseded'"""
_BEFORE = "AND queued_at < first ORDER BY queued_at DESC LIMIT 1"
_TELLINGS = f"""
    ({_UPDATES} {_BEFORE})
    UNION ({_UPDATES} AND state NOT IN ('failed', 'queued') {_BEFORE})
    UNION ({_UPDATES} AND queued_at BETWEEN first AND last)"""
_HELD = f"msisdn = radio AND since <= last AND (until IS NULL OR until >= first - {_RECENT})"
_PERIODS = f"""
    SELECT since, number, until, ending, substr(number, 4, 1) = '6'
        FROM node_registration WHERE {_HELD}
    UNION ALL SELECT since, '', until, ending, shunting FROM node_subscription WHERE {_HELD}"""
# `codes` hops through the index from one international code to the next: ":" sorts after "9".
# What is asked for is a national number without its last two digits, which are a function.
_HOLDERS = f"""
    WITH RECURSIVE codes(code) AS (
        SELECT left(min(number), 3) FROM node_registration
        UNION ALL
        SELECT (SELECT left(min(number), 3) FROM node_registration WHERE number > code || ':')
        FROM codes WHERE code IS NOT NULL
    )
    SELECT DISTINCT asked.n, found.msisdn
    FROM unnest(%s::int[], %s::text[], %s::timestamptz[], %s::timestamptz[])
        AS asked (n, stem, first, last), codes, LATERAL (
        SELECT msisdn FROM node_registration
        WHERE number BETWEEN code || stem || '00' AND code || stem || '99'
            AND length(number) = length(stem) + 5
            AND since <= last AND (until IS NULL OR until >= first - {_RECENT}) OFFSET 0
    ) AS found"""


class Database:
    def names(self) -> Names:
        return load_names()

    def scenes(self, calls: Sequence[Call]) -> list[Scene]:
        return scenes_of(calls)

    def assumptions(self, moments: Sequence[datetime]) -> list[str]:
        return [assumed.text if assumed else "" for assumed in assumptions_at(moments)]

    def holds_any(self) -> tuple[bool, bool]:
        with connection.cursor() as cursor:
            cursor.execute(_ANYTHING)
            located, registered = cursor.fetchone()
        return located, registered

    def accounts(self, calls: Collection[int]) -> Iterable[tuple[int, Account]]:
        found = Confirmation.objects.filter(call__in=list(calls)).order_by("ended_at", "id")
        return [(call, Account(*row)) for call, *row in found.values_list("call", *Account._fields)]

    def unanswered_earlier(self, call: Call, account: Account) -> bool:
        own = Confirmation.objects.filter(call=OuterRef("id"))
        own = own.filter(msisdn=account.msisdn) if account.msisdn else own
        # Radios behind a private exchange share their MSISDN.
        same_radio = Exists(
            own.filter(fnr=account.fnr) if account.fnr or not account.msisdn else own
        )
        earlier = Call.objects.filter(
            gc_ref=call.gc_ref, ended_at__range=(call.started_at - RESTART, call.started_at)
        )
        unanswered = earlier.exclude(id=call.id).exclude(same_radio)
        return unanswered.exists() and not Correction.objects.filter(message=account.id).exists()

    def other_accounts(
        self, call: Call, window: Window, msisdns: Collection[str], endings: Collection[str]
    ) -> Iterable[Account]:
        first, last = window.first, window.last
        at_the_time = Q(started_at__lte=last)
        in_doubt = Q(gc_ref=call.gc_ref) & (~Q(doubts=[]) | Q(placement_doubtful=True))
        found = (
            Confirmation.objects.alias(ending=NUMBER_ENDING)
            .filter(Q(msisdn__in=msisdns) | Q(ending__in=endings), at_the_time | in_doubt)
            .filter(started_at__range=(first - ELSEWHERE, last + ELSEWHERE), ended_at__gte=first)
            .exclude(call=call)
        )
        rows = found.order_by("ended_at", "id").values_list(*Account._fields)
        return [Account(*row) for row in rows]

    def reported_caller(self, call: Call) -> tuple[str, str] | None:
        events = CallEvent.objects.filter(call=call).exclude(msisdn="", fnr="")
        return events.order_by("at", "pk").values_list("msisdn", "fnr").first()

    def subjects_near(self, call: Call, scene: Scene, window: Window) -> set[str]:
        span = window.first.timestamp(), window.last.timestamp()
        margin = APPROACH if window.running else EDGE
        return search.subjects_near(scene.zone, scene.cells, *span, margin)

    def positions(
        self, subjects: Collection[str], window: Window
    ) -> Mapping[str, list[search.Stored]]:
        return search.positions_around(subjects, window.first.timestamp(), window.last.timestamp())

    def periods(self, radios: Sequence[Asked]) -> Iterable[tuple[int, str, Period]]:
        rows = _rows(_FOR_EACH.format(_PERIODS), radios)
        return [(n, radio, Period(number, since, *rest)) for n, radio, since, number, *rest in rows]

    def holders(self, stems: Sequence[Asked]) -> Iterable[tuple[int, str]]:
        return _rows(_HOLDERS, stems)

    def updates(
        self, radios: Sequence[Asked]
    ) -> Iterable[tuple[int, str, datetime, str, str, str]]:
        return _rows(_FOR_EACH.format(_TELLINGS), radios)

    def broadcasts(self, cells: Collection[int], at: datetime) -> Mapping[int, str | None]:
        return {cell: state.broadcasting for cell, state in broadcasts_at(cells, at).items()}


DATABASE = Database()


def _rows(sql: str, asked: Sequence[Asked]) -> list[Any]:
    if not asked:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, [list(column) for column in zip(*asked, strict=True)])
        return list(cursor.fetchall())
