"""Reads what was recorded around many calls, in a number of queries that does not grow."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db import connection

from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.reconstruction import facts
from acknowledgement_centre.calls.reconstruction.presence import OLDEST, UNBROKEN
from acknowledgement_centre.calls.reconstruction.scene import Scene
from sectors.broadcast.past import broadcasts_at
from sectors.node.models import Radio
from sectors.node.overview import identities
from sectors.node.wire import ussd

_LOCATED = """
    SELECT DISTINCT asked.n, fix.msisdn
    FROM unnest(%s::int[], %s::bigint[], %s::timestamptz[], %s::timestamptz[])
        AS asked (n, cell, first, last),
    LATERAL (SELECT msisdn FROM node_fix
             WHERE cell_id = asked.cell AND at BETWEEN first AND last OFFSET 0) AS fix"""
_LOCATED_OFF_PLAN = """
    SELECT DISTINCT asked.n, fix.msisdn, fix.cell
    FROM unnest(%s::int[], %s::timestamptz[], %s::timestamptz[]) AS asked (n, first, last),
    LATERAL (SELECT msisdn, lac || '-' || ci AS cell FROM node_fix
             WHERE cell_id IS NULL AND at BETWEEN first AND last OFFSET 0) AS fix"""
_FOR_EACH = """
    SELECT asked.n, asked.radio, found.*
    FROM unnest(%s::int[], %s::text[], %s::timestamptz[], %s::timestamptz[])
        AS asked (n, radio, first, last), LATERAL ({}) AS found ORDER BY 3"""
_PLACE = "received_at, lat, lon, cell_id, lac, ci, track, sectors, why <> ''"
_FIXES = f"SELECT at, {_PLACE} FROM node_fix WHERE msisdn = radio"
_OLDEST, _MARGIN = (f"interval '{span.total_seconds()} s'" for span in (OLDEST, UNBROKEN))
_POSITIONS = f"""
    ({_FIXES} AND at < first AND at >= first - {_OLDEST} ORDER BY at DESC LIMIT 1)
    UNION ALL ({_FIXES} AND at BETWEEN first AND last + {_MARGIN})
    UNION ALL (SELECT located_at, {_PLACE} FROM node_radio WHERE msisdn = radio
        AND located_at IS DISTINCT FROM fixed_at
        AND located_at BETWEEN first - {_OLDEST} AND last + {_MARGIN})"""
_UPDATES = """SELECT coalesce(sent_at, queued_at), sectors, state, text FROM node_update
    WHERE msisdn = radio AND state <> 'superseded'"""
_BEFORE = "AND queued_at < first ORDER BY queued_at DESC LIMIT 1"
_TELLINGS = f"""
    ({_UPDATES} {_BEFORE})
    UNION ({_UPDATES} AND state NOT IN ('failed', 'queued') {_BEFORE})
    UNION ({_UPDATES} AND queued_at BETWEEN first AND last)"""
_HELD = f"msisdn = radio AND since <= last AND (until IS NULL OR until >= first - {_OLDEST})"
_PERIODS = f"""
    SELECT since, number, until, ending, substr(number, 4, 1) = '6'
        FROM node_registration WHERE {_HELD}
    UNION ALL SELECT since, '', until, ending, shunting FROM node_subscription WHERE {_HELD}"""


@dataclass(slots=True)
class Dossier:
    call: Call
    window: facts.Window
    scene: Scene
    radios: dict[str, facts.Radio] = field(default_factory=dict)  # by MSISDN
    nameless: list[facts.Account] = field(default_factory=list)  # confirmations with no MSISDN

    def radio(self, msisdn: str) -> facts.Radio:
        if msisdn not in self.radios:
            self.radios[msisdn] = facts.Radio(msisdn)
        return self.radios[msisdn]


def fill(dossiers: Sequence[Dossier]) -> None:
    _confirmations(dossiers)
    if not Radio.objects.exists():  # no radio was ever located, or registered for eREC
        return
    _candidates(dossiers)
    asked = [
        (n, msisdn, each.window.start.first, each.window.end.last)
        for n, each in enumerate(dossiers)
        for msisdn in each.radios
    ]
    for n, msisdn, *row in _rows(_FOR_EACH.format(_POSITIONS), asked):
        if position := _position(dossiers[n].scene, row):
            dossiers[n].radios[msisdn].positions.append(position)
    for n, msisdn, at, digits, state, text in _rows(_FOR_EACH.format(_TELLINGS), asked):
        message = ussd.parse(text)
        tsi = message.settings.tsi if isinstance(message, ussd.Indication) else None
        until = None if tsi is None else at + timedelta(seconds=tsi)
        telling = facts.Telling(at, identities(digits), state, until)
        dossiers[n].radios[msisdn].tellings.append(telling)
    for n, msisdn, since, number, *rest in _rows(_FOR_EACH.format(_PERIODS), asked):
        dossiers[n].radios[msisdn].periods.append(facts.Period(number, since, *rest))
    for dossier in dossiers:
        _broadcasts(dossier)


def _confirmations(dossiers: Sequence[Dossier]) -> None:
    by_call = {dossier.call.id: dossier for dossier in dossiers}
    found = Confirmation.objects.filter(call__in=list(by_call)).order_by("ended_at", "id")
    for call_id, *row in found.values_list("call", *facts.Account._fields):
        account, dossier = facts.Account(*row), by_call[call_id]
        named = dossier.radio(account.msisdn).accounts if account.msisdn else dossier.nameless
        named.append(account)


def _candidates(dossiers: Sequence[Dossier]) -> None:
    """Adds the radios that were located in or around each area."""
    planned, unplanned = [], []
    for n, dossier in enumerate(dossiers):
        scene, first, last = dossier.scene, dossier.window.start.first, dossier.window.end.last
        # A position that is only on the radio's own row has a fix in its cell shortly before it.
        stretch = first - OLDEST, last + UNBROKEN
        planned += [(n, cell, *stretch) for cell in scene.cells]
        planned += [(n, cell, first - UNBROKEN, last) for cell in scene.edge]
        if len(scene.cells) < len(scene.labels):
            unplanned.append((n, *stretch))
    for n, msisdn in _rows(_LOCATED, planned):
        dossiers[n].radio(msisdn)
    for n, msisdn, cell in _rows(_LOCATED_OFF_PLAN, unplanned):
        if cell in dossiers[n].scene.labels:
            dossiers[n].radio(msisdn)


def _position(scene: Scene, row: list[Any]) -> facts.Position | None:
    """None if it tells no cell."""
    at, received_at, lat, lon, cell_id, lac, ci, track, digits, ambiguous = row
    cell, reported = scene.content.cells.get(cell_id), lac is not None
    if cell and (not reported or (cell.lac, cell.ci) == (lac, ci)):
        label = cell.label
    elif reported:
        label, cell_id = f"{lac}-{ci}", None
    else:
        return None
    place = lat, lon, cell_id, label, reported, track
    inside = label in scene.labels if scene.labels else None
    return facts.Position(at, received_at, *place, identities(digits), ambiguous, inside)


def _broadcasts(dossier: Dossier) -> None:
    """They bear only on a radio that stayed out although it was where the call was for."""
    start = dossier.window.start.at
    doubted = [
        (radio, position)
        for radio in dossier.radios.values()
        for account in radio.accounts[:1]
        if account.declined and (position := radio.position_at(account.ended_at))
        if position.cell_id and set(position.sectors) - set(account.erec_sect_id or ())
    ]
    if not doubted:
        return
    states = broadcasts_at({position.cell_id or 0 for _, position in doubted}, start)
    for radio, position in doubted:
        if digits := states[position.cell_id or 0].broadcasting:
            radio.broadcasts.append(facts.OnAir(start, position.cell, identities(digits)))


def _rows(sql: str, asked: Sequence[tuple[Any, ...]]) -> list[Any]:
    if not asked:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, [list(column) for column in zip(*asked, strict=True)])
        return list(cursor.fetchall())
