"""Reads what was recorded around calls."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db import connection
from django.db.models import Q

from acknowledgement_centre.calls.correlation.tolerances import NEAR
from acknowledgement_centre.calls.models import Call, CallEvent, Confirmation, Correction
from acknowledgement_centre.calls.models.derived import NUMBER_ENDING
from acknowledgement_centre.calls.reconstruction import facts, identities
from acknowledgement_centre.calls.reconstruction.identities import Party
from acknowledgement_centre.calls.reconstruction.numbers import Role, role_of, same_msisdn
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.whereabouts import APPROACH, EDGE
from acknowledgement_centre.confirmations.wire.uui import CAUSE_POWER_LOST
from sectors.broadcast.past_state import broadcasts_at
from sectors.node import overview
from sectors.node.wire import ussd
from sectors.trains import search
from sectors.trains.search import NUMBER, RADIO, TRAIN

_RECENT = "interval '30 minutes'"  # a radio keeps the role of a number that it gave up so lately
_ELSEWHERE = timedelta(hours=6)  # around a call, in which a radio's other confirmations are read
_ALIGNED = timedelta(seconds=NEAR)
_RESTART = timedelta(minutes=30)  # in which a radio that lost power may be back
_ANYTHING = """SELECT EXISTS (SELECT FROM node_fix),
    EXISTS (SELECT FROM node_registration) OR EXISTS (SELECT FROM node_subscription)"""
_FOR_EACH = """
    SELECT asked.n, asked.radio, found.*
    FROM unnest(%s::int[], %s::text[], %s::timestamptz[], %s::timestamptz[])
        AS asked (n, radio, first, last), LATERAL ({}) AS found ORDER BY 3"""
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


@dataclass(slots=True)
class Dossier:
    call: Call
    window: facts.Window
    scene: Scene
    radios: dict[str, facts.Radio] = field(default_factory=dict)  # by MSISDN
    nameless: list[facts.Account] = field(default_factory=list)  # confirmations with no MSISDN
    home: str = ""  # our international code
    subjects: set[str] = field(default_factory=set)  # what was located around the area
    parties: list[Party] = field(default_factory=list)
    reported_caller: Party | None = None  # by the switch, while the initiator has not confirmed
    assumption: str = ""

    def radio(self, msisdn: str) -> facts.Radio:
        if msisdn not in self.radios:
            self.radios[msisdn] = facts.Radio(msisdn)
        return self.radios[msisdn]

    def sort_out(self, positions: Mapping[str, list[facts.Position]]) -> None:
        """Makes parties of the radios, and of the positions by what they name."""
        for subject in positions:
            if subject[0] == RADIO:
                self.radio(subject[1:]).positions = positions[subject]
        radios = identities.merge_radios(list(self.radios.values()), self.nameless, self.window)
        self.parties = identities.parties_of(radios, positions, self.window, self.home)

    def roles(self) -> set[Role]:
        """Of every number that has come up so far."""
        radios = self.radios.values()
        accounts = [*self.nameless, *(account for radio in radios for account in radio.accounts)]
        return {
            *(role_of(account.fnr) for account in accounts),
            *(role_of(period.number, True) for radio in radios for period in radio.periods),
            *(role_of(subject[1:], True) for subject in self.subjects if subject[0] == NUMBER),
            *(Role(train=subject[1:]) for subject in self.subjects if subject[0] == TRAIN),
        }


def fill(dossiers: Sequence[Dossier]) -> None:
    _confirmations(dossiers)
    with connection.cursor() as cursor:
        cursor.execute(_ANYTHING)
        located, registered = cursor.fetchone()
    for dossier in dossiers if located else ():
        _candidates(dossier)
    if registered:
        _registrations(dossiers)
        _updates(dossiers)
    for dossier in dossiers:
        dossier.sort_out(_positions(dossier) if located else {})
        dossier.reported_caller = _reported_caller(dossier)
        if located:
            _broadcasts(dossier)
            _other_calls(dossier)


def _reported_caller(dossier: Dossier) -> Party | None:
    call = dossier.call
    if call.initiator_id or not (dossier.parties and (call.start_reported or call.end_reported)):
        return None
    events = CallEvent.objects.filter(call=call).exclude(msisdn="", fnr="").order_by("at")
    for msisdn, number in events.values_list("msisdn", "fnr")[:1]:
        role = role_of(number)
        for party in dossier.parties:
            same_train = role.train and role.train == party.role.train
            if same_train or any(msisdn and m.radio.msisdn == msisdn for m in party.members):
                return party
    return None


def _confirmations(dossiers: Sequence[Dossier]) -> None:
    by_call = {dossier.call.id: dossier for dossier in dossiers}
    found = Confirmation.objects.filter(call__in=list(by_call)).order_by("ended_at", "id")
    for call_id, *row in found.values_list("call", *facts.Account._fields):
        account, dossier = facts.Account(*row), by_call[call_id]
        named = dossier.radio(account.msisdn).accounts if account.msisdn else dossier.nameless
        named.append(
            account._replace(placement_doubtful=True)
            if _may_be_earlier(account, dossier)
            else account
        )


def _may_be_earlier(account: facts.Account, dossier: Dossier) -> bool:
    """Timers that stopped with the power can carry a confirmation into a later call."""
    call = dossier.call
    if (
        not account.cause & CAUSE_POWER_LOST
        or abs(account.started_at - call.started_at) <= _ALIGNED
    ):
        return False
    same_radio = (
        Q(confirmations__msisdn=account.msisdn)
        if account.msisdn
        else Q(confirmations__fnr=account.fnr)
    )
    earlier = Call.objects.filter(
        gc_ref=call.gc_ref, ended_at__range=(call.started_at - _RESTART, call.started_at)
    )
    unanswered = earlier.exclude(id=call.id).exclude(same_radio)
    return unanswered.exists() and not Correction.objects.filter(message=account.id).exists()


def _candidates(dossier: Dossier) -> None:
    """Adds whatever was located where it could have come near the area."""
    scene, window = dossier.scene, dossier.window
    if scene.labels:
        span = window.first.timestamp(), window.last.timestamp()
        margin = APPROACH if window.running else EDGE
        dossier.subjects = search.subjects_near(scene.zone, scene.cells, *span, margin)
    for subject in dossier.subjects:
        if subject[0] == RADIO:
            dossier.radio(subject[1:])


def _registrations(dossiers: Sequence[Dossier]) -> None:
    """Of the radios known so far, then of the other radios on their trains."""
    known = [set(dossier.radios) for dossier in dossiers]
    _periods(dossiers, known)
    stems = [
        {f"2{r.train.zfill(5)}" if r.train else r.national[:-2] for r in dossier.roles()} - {""}
        for dossier in dossiers
    ]
    for n, msisdn in _rows(_HOLDERS, _asked(dossiers, stems)):
        dossiers[n].radio(msisdn)
    _periods(dossiers, [set(d.radios) - old for d, old in zip(dossiers, known, strict=True)])


def _periods(dossiers: Sequence[Dossier], radios: Sequence[Iterable[str]]) -> None:
    asked = _asked(dossiers, radios)
    for n, msisdn, since, number, *rest in _rows(_FOR_EACH.format(_PERIODS), asked):
        dossiers[n].radios[msisdn].periods.append(facts.Period(number, since, *rest))


def _updates(dossiers: Sequence[Dossier]) -> None:
    served = [
        [key for key, radio in dossier.radios.items() if any(not p.number for p in radio.periods)]
        for dossier in dossiers
    ]
    asked = _asked(dossiers, served)
    for n, msisdn, at, digits, state, text in _rows(_FOR_EACH.format(_TELLINGS), asked):
        message = ussd.parse(text)
        tsi = message.settings.tsi if isinstance(message, ussd.Indication) else None
        until = None if tsi is None else at + timedelta(seconds=tsi)
        telling = facts.SectorUpdate(at, overview.identities(digits), state, until)
        dossiers[n].radios[msisdn].tellings.append(telling)


def _positions(dossier: Dossier) -> dict[str, list[facts.Position]]:
    subjects = dossier.subjects | {RADIO + msisdn for msisdn in dossier.radios}
    for role in dossier.roles():
        subjects |= {TRAIN + role.train} if role.train else set()
        subjects |= (
            {NUMBER + (role.code or dossier.home) + role.national} if role.national else set()
        )
    span = dossier.window.first.timestamp(), dossier.window.last.timestamp()
    return {
        subject: [_position(dossier.scene, row) for row in rows]
        for subject, rows in search.positions_around(subjects, *span).items()
    }


def _position(scene: Scene, row: search.Stored) -> facts.Position:
    reported = row.lac is not None and row.ci is not None
    cell, label = scene.content.cells.get(row.cell_id or 0), ""
    if row.lac is not None and row.ci is not None:
        cell, label = scene.ground.cells.get((row.lac, row.ci)), f"{row.lac}-{row.ci}"
    label = cell.label if cell else label
    inside = label in scene.labels if label and scene.labels else None
    place = row.lat, row.lon, cell.id if cell else None, label, reported, row.track
    meaning = overview.identities(row.sectors), row.ambiguous, inside
    rest = row.accuracy, row.speed, row.balise, row.lac, row.ci
    return facts.Position(row.at, row.received_at, *place, *meaning, *rest)


def _broadcasts(dossier: Dossier) -> None:
    """They bear only on a radio that stayed out although it was where the call was for."""
    start = dossier.window.start.at
    doubted = [
        (radio, position)
        for party in dossier.parties
        for radio, *_ in party.members
        for account in radio.accounts[:1]
        for position in [p for p in party.positions if p.at <= account.ended_at][-1:]
        if account.declined and position.cell_id
        if set(position.sectors) - set(account.erec_sect_id or ())
    ]
    if not doubted:
        return
    states = broadcasts_at({position.cell_id or 0 for _, position in doubted}, start)
    for radio, position in doubted:
        if digits := states[position.cell_id or 0].broadcasting:
            radio.broadcasts.append(facts.OnAir(start, position.cell, overview.identities(digits)))


def _other_calls(dossier: Dossier) -> None:
    """Gives each silent train what it confirmed of other calls at the time, or in doubt."""
    silent = [party for party in dossier.parties if party.positions and not party.confirmed]
    if dossier.window.running or not silent:
        return
    msisdns = [m.radio.msisdn for party in silent for m in party.members if m.radio.msisdn]
    endings = [party.role.train.zfill(5)[-5:] for party in silent if party.role.train]
    first, last = dossier.window.first, dossier.window.last
    at_the_time = Q(started_at__lte=last)
    in_doubt = Q(gc_ref=dossier.call.gc_ref) & (~Q(doubts=[]) | Q(placement_doubtful=True))
    found = (
        Confirmation.objects.alias(ending=NUMBER_ENDING)
        .filter(Q(msisdn__in=msisdns) | Q(ending__in=endings), at_the_time | in_doubt)
        .filter(started_at__range=(first - _ELSEWHERE, last + _ELSEWHERE), ended_at__gte=first)
        .exclude(call=dossier.call)
    )
    for row in found.order_by("ended_at", "id").values_list(*facts.Account._fields):
        account = facts.Account(*row)
        train = role_of(account.fnr).train
        for party in silent:
            named = any(same_msisdn(m.radio.msisdn, account.msisdn) for m in party.members)
            if (named and account.msisdn) or (train and train == party.role.train):
                party.elsewhere.append(account)


def _asked(dossiers: Sequence[Dossier], keys: Sequence[Iterable[str]]) -> list[tuple[Any, ...]]:
    return [
        (n, key, dossier.window.first, dossier.window.last)
        for n, dossier in enumerate(dossiers)
        for key in keys[n]
    ]


def _rows(sql: str, asked: Sequence[tuple[Any, ...]]) -> list[Any]:
    if not asked:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, [list(column) for column in zip(*asked, strict=True)])
        return list(cursor.fetchall())
