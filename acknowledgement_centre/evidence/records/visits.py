"""Keeps `trains_visit`, through which a reconstruction finds trains, true to the positions."""

from collections.abc import Collection

from ac_core.db import sql
from acknowledgement_centre.evidence.wire import positions
from acknowledgement_centre.evidence.wire.proofs import Visit
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.node.positions.history import SUBJECT_SQL

# As in the trigger that writes the visits.
_SLOT = "floor(date_part('epoch', at) / 600)::int"
_PLACE = """CASE WHEN lat IS NOT NULL AND lon IS NOT NULL AND (lat <> 0 OR lon <> 0)
    THEN 'G' || (floor(lat * 20)::int + 5000) || (floor(lon * 20)::int + 5000)
    WHEN balise <> '' THEN 'B' || balise
    WHEN lac IS NOT NULL AND ci IS NOT NULL THEN 'C' || lac || '-' || ci
    ELSE 'K' || track END COLLATE "C" """
_DUE = f"SELECT DISTINCT {_SLOT} AS slot, {_PLACE} AS place, {SUBJECT_SQL} AS subject FROM node_fix"
_DIFFERING = f"""
    SELECT slot, place, subject, visit.slot IS NULL
    FROM ({_DUE}) AS due FULL JOIN trains_visit visit USING (slot, place, subject)
    WHERE visit.slot IS NULL OR due.slot IS NULL LIMIT 1"""
_ASKED = "unnest(%s::int[], %s::text[], %s::text[]) AS asked (slot, place, subject)"
_SAME = "(visit.slot, visit.place, visit.subject) = (asked.slot, asked.place, asked.subject)"
_MISSING = f"""
    SELECT *, true FROM {_ASKED} WHERE NOT EXISTS (SELECT FROM trains_visit visit WHERE {_SAME})
    LIMIT 1"""
_FORGET = f"""
    DELETE FROM trains_visit visit USING {_ASKED} WHERE {_SAME} AND NOT EXISTS (
        SELECT FROM node_fix WHERE {SUBJECT_SQL} = visit.subject AND {_PLACE} = visit.place
        AND at >= to_timestamp(visit.slot * 600.0) AND at < to_timestamp(visit.slot * 600.0 + 600)
        OFFSET 0)"""


def check() -> None:
    """The visits must be exactly those of the stored positions."""
    _refuse(sql.fetch(_DIFFERING))


def require(visits: Collection[Visit]) -> None:
    if indexed := [visit for visit in visits if not visit.place.startswith("P")]:
        _refuse(sql.fetch(_MISSING, [list(column) for column in zip(*indexed, strict=True)]))


def of_range(after: int, through: int) -> list[Visit]:
    return list(map(Visit._make, sql.fetch(f"{_DUE} WHERE id > %s AND id <= %s", [after, through])))


def forget(visits: Collection[Visit]) -> None:
    """Deletes those of these visits for which no position is left."""
    if visits:
        # A position that is being stored relies on the visit that it finds in place.
        sql.execute("LOCK TABLE trains_visit IN SHARE ROW EXCLUSIVE MODE")
        sql.execute(_FORGET, [list(column) for column in zip(*visits, strict=True)])


def _refuse(found: list[tuple[int, str, str, bool]]) -> None:
    for slot, place, subject, missing in found:
        fault = "was removed or changed: a position" if missing else "was inserted: no position"
        when = f"{positions.slot_start(slot):%Y-%m-%d %H:%M %Z}" if 0 < slot < 4e8 else slot
        raise EvidenceError(
            f"The visit of {subject} to {place} at {when} (trains_visit) {fault} shows it."
        )
