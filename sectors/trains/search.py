"""Finds the trains that can have been around a place at a time, and reads their positions.

A subject is whatever a report named: "T" and a train number, "F" and a functional number, or "R"
and an MSISDN. The place of a `Visit` is "G" with the row and column of a square of the globe, or
for a report with no coordinates "B" and a balise, "C" and a cell, or "K" and a track.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from math import cos, floor, hypot, radians
from typing import Any, NamedTuple

import shapely

from ac_core.db.sql import fetch
from sectors.trains.motion import Report, Zone, limits
from sectors.trains.motion.spots import Spot

TRAIN, NUMBER, RADIO = "T", "F", "R"

# These three are also in the trigger that writes visits, and in the index `fix_by_subject`.
_SLOT = 600  # seconds
_SQUARES = 20  # to a degree
_SUBJECT = """(CASE WHEN train_number <> '' THEN 'T' || train_number
    WHEN functional_number <> '' THEN 'F' || functional_number ELSE 'R' || msisdn END)"""

NEIGHBOURS = 6  # reports on either side of the stretch: enough to outvote a false one
_METRES_PER_DEGREE = 110_000
_REPORT = "lat, lon, accuracy, speed, track, balise, lac, ci"
_PLACE = "(lat, lon, track, balise, lac, ci)"
_OF = f'FROM node_fix WHERE {_SUBJECT} = subject COLLATE "C"'
_VISITORS = f"""
    SELECT subject, close, date_part('epoch', seen.at), {_REPORT}, seen.repeated FROM (
        SELECT subject, bool_or(close) AS close FROM (
            SELECT subject, close FROM unnest(
                %(slots)s::int[], %(lows)s::text[], %(highs)s::text[], %(close)s::bool[]
            ) AS asked (n, low, high, close), LATERAL (
                SELECT subject FROM trains_visit WHERE slot = n AND place BETWEEN low AND high
                AND (place LIKE 'G%%' OR place = ANY(%(names)s::text[])) OFFSET 0) AS visit
            UNION ALL SELECT {_SUBJECT}, true FROM node_fix
            WHERE cell_id = ANY(%(cells)s::bigint[]) AND at BETWEEN %(first)s AND %(last)s
        ) AS visits GROUP BY subject
    ) AS visitors LEFT JOIN LATERAL (
        (SELECT at, {_REPORT}, (lat, lon) = (lead(lat) OVER back, lead(lon) OVER back) AS repeated
         {_OF} AND NOT close AND at BETWEEN %(oldest)s AND %(first)s
         WINDOW back AS (ORDER BY at DESC ROWS CURRENT ROW) ORDER BY at DESC LIMIT 1)
        UNION ALL (SELECT at, {_REPORT}, false {_OF} AND NOT close AND at > %(first)s
         ORDER BY at LIMIT 1) LIMIT 1
    ) AS seen ON true
    WHERE close OR repeated OR lat IS NULL OR (lat = 0 AND lon = 0) OR greatest(
        greatest(%(south)s - lat, lat - %(north)s),
        greatest(%(west)s - lon, lon - %(east)s) * cos(radians(lat))
    ) * {_METRES_PER_DEGREE} <= %(margin)s + {limits.ACCURACY_MARGIN} * coalesce(accuracy, 0)
        + {limits.TOP_SPEED} * date_part('epoch', greatest(%(last)s - at, at - %(first)s))"""
_AT_PLACES = f"""
    SELECT subject FROM unnest(%s::text[], %s::text[], %s::int[], %s::int[])
        AS asked (low, high, first, last), generate_series(first, last) AS n, LATERAL (
        SELECT subject FROM trains_visit WHERE slot = n AND place BETWEEN low AND high
        UNION ALL SELECT {_SUBJECT} FROM node_fix
        WHERE cell_id = CASE WHEN low LIKE 'P%%' THEN substr(low, 2)::bigint END
            AND at >= to_timestamp(n * {_SLOT}.0) AND at < to_timestamp((n + 1) * {_SLOT}.0)
    ) AS visit GROUP BY subject"""
_COLUMNS = f"at, received_at, cell_id, sectors, why <> '', {_REPORT}"
_EACH = (
    "SELECT subject, found.* FROM unnest(%(subjects)s::text[]) AS subject, LATERAL ({}) AS found"
)
_AROUND = _EACH.format(f"""
    (SELECT {_COLUMNS} {_OF} AND at >= %(oldest)s AND at < %(first)s
     ORDER BY at DESC LIMIT {NEIGHBOURS})
    UNION ALL (SELECT {_COLUMNS} {_OF} AND at BETWEEN %(first)s AND %(last)s)
    UNION ALL (SELECT {_COLUMNS} {_OF} AND at > %(last)s AND at <= %(newest)s
     ORDER BY at LIMIT {NEIGHBOURS})""")
# Of a run of reports from one place, this keeps the first, the last, and one a minute.
_CHANGES = _EACH.format(f"""
    SELECT {_COLUMNS} FROM (
        SELECT *, {_PLACE} IS DISTINCT FROM lag({_PLACE}) OVER run
            OR {_PLACE} IS DISTINCT FROM lead({_PLACE}) OVER run
            OR date_trunc('minute', at) <> date_trunc('minute', lag(at) OVER run) AS telling
        {_OF} AND at BETWEEN %(oldest)s AND %(newest)s WINDOW run AS (ORDER BY at)
    ) AS runs WHERE telling""")


class Stored(NamedTuple):
    at: datetime
    received_at: datetime
    cell_id: int | None  # reported, or the likeliest in the plan of its time
    sectors: str
    ambiguous: bool
    lat: float | None
    lon: float | None
    accuracy: int | None
    speed: int | None
    track: str
    balise: str
    lac: int | None
    ci: int | None

    @property
    def place(self) -> tuple[Any, ...]:
        return self.lat, self.lon, self.track, self.balise, self.lac, self.ci


def subjects_near(
    zone: Zone, cells: Collection[int], first: float, last: float, margin: float
) -> set[str]:
    """Returns all that can have come within `margin` metres of the zone, and some others."""
    reach = margin + limits.TOP_SPEED * (limits.FOLLOWED + last - first)
    near, far = _ranges(zone, margin), _ranges(zone, reach)
    asked = [(slot, *each, True) for slot in _slots(first, last) for each in near]
    followed = _slots(first - limits.FOLLOWED, last + limits.FOLLOWED)
    asked += [(slot, *each, False) for slot in followed for each in far]
    earlier = _slots(first - limits.LONGEST_STAND, first - limits.FOLLOWED)
    asked += [(slot, *each, False) for slot in earlier for each in near]
    values: dict[str, Any] = dict(
        zip(("slots", "lows", "highs", "close"), map(list, zip(*asked, strict=True)), strict=True)
    )
    values |= {"names": _names(zone, reach), "cells": list(cells), "margin": margin}
    values |= dict(zip(("south", "north", "west", "east"), _degrees(zone), strict=True))
    values |= _moments(first=first, last=last, oldest=first - limits.LONGEST_STAND)
    west, south, east, north = zone.possible.bounds

    def may_come(report: Report, repeated: bool | None) -> bool:
        seconds = max(last - report.at, report.at - first)
        frozen = bool(repeated) and report.speed != 0  # its place may be much older than it says
        spots = zone.ground.spots(report)
        return not spots or any(
            zone.serves(spot)
            or not spot.placed
            or beside_box(spot) <= spot.radius + margin + limits.TOP_SPEED * seconds
            or (frozen and not (spot.nodes and zone.possible_nodes))
            or (frozen and zone.seconds_to_enter(spot, limits.FOLLOWED) <= limits.FOLLOWED)
            for spot in spots
        )

    def beside_box(spot: Spot) -> float:
        across, up = max(west - spot.x, 0, spot.x - east), max(south - spot.y, 0, spot.y - north)
        return hypot(across, up)

    return {
        subject
        for subject, close, *report, repeated in fetch(_VISITORS, values)
        if close or (report[0] is not None and may_come(Report(*report), repeated))
    }


def places_at(zone: Zone, metres: float) -> list[tuple[str, str]]:
    """Returns the ranges of `Visit` places that lie within `metres` of the zone's bounds."""
    squares = [span for span in _ranges(zone, metres) if span[0].startswith("G")]
    return squares + [(name, name) for name in sorted(set(_names(zone, metres)))]


def visitors(places: Sequence[tuple[str, str, int, int]]) -> set[str]:
    """Takes ranges of places, each with its first and last slot. "P" names a plan's cell by id."""
    columns = [list(column) for column in zip(*places, strict=True)]
    return {subject for (subject,) in fetch(_AT_PLACES, columns)} if places else set()


def nearest_positions(
    subjects: Collection[str], first: float, last: float
) -> dict[str, list[Stored]]:
    """Returns the positions in the period, and `NEIGHBOURS` on either side, in no order."""
    return _positions(_AROUND, subjects, _bounds(first, last))


def positions_around(
    subjects: Collection[str], first: float, last: float
) -> dict[str, list[Stored]]:
    """Returns the positions in the period, in order, and enough on either side to show the run."""
    moments, found = _bounds(first, last), nearest_positions(subjects, first, last)
    # Repeats hide where a run began, and where the train was seen next.
    frozen = [
        subject
        for subject, rows in found.items()
        for side in (
            [row for row in rows if row.at < moments["first"]],
            [row for row in rows if row.at > moments["last"]],
        )
        if len(side) == NEIGHBOURS and len({row.place for row in side}) <= 2
    ]
    moments |= _moments(oldest=first - limits.FOLLOWED - limits.NO_REVERSAL)
    for subject, rows in _positions(_CHANGES, set(frozen), moments).items():
        found[subject] += rows
    return {s: sorted(dict.fromkeys(rows), key=lambda r: r.at) for s, rows in found.items()}


def _positions(
    sql: str, subjects: Collection[str], moments: dict[str, datetime]
) -> dict[str, list[Stored]]:
    found = defaultdict(list)
    for row in fetch(sql, moments | {"subjects": list(subjects)}) if subjects else ():
        found[row[0]].append(Stored._make(row[1:]))
    return found


def _bounds(first: float, last: float) -> dict[str, datetime]:
    oldest, newest = first - limits.LONGEST_STAND, last + limits.LINGERS
    return _moments(first=first, last=last, oldest=oldest, newest=newest)


def _slots(first: float, last: float) -> range:
    return range(floor(first / _SLOT), floor(last / _SLOT) + 1)


def _degrees(zone: Zone) -> tuple[float, float, float, float]:
    """Returns the zone's bounds in degrees: south, north, west and east."""
    corners = shapely.get_coordinates(zone.possible.envelope).tolist() or [(0, 0)]
    lats, lons = zip(*(zone.ground.atlas.place(x, y) for x, y in corners), strict=True)
    return min(lats), max(lats), min(lons), max(lons)


def _ranges(zone: Zone, metres: float) -> list[tuple[str, str]]:
    """Returns the ranges of `Visit` places to search: the nearby squares, and all named places."""
    named = [("B", "D"), ("K", "L")]
    if zone.possible.is_empty:
        return named
    lats, lons = _degrees(zone)[:2], _degrees(zone)[2:]
    up = metres / _METRES_PER_DEGREE
    across = up / cos(radians(min(85, max(map(abs, lats)) + up)))
    south, north, west, east = (
        floor(max(-180, min(180, degrees)) * _SQUARES) + 5000
        for degrees in (min(lats) - up, max(lats) + up, min(lons) - across, max(lons) + across)
    )
    return named + [(f"G{row}{west}", f"G{row}{east}") for row in range(south, north + 1)]


def _names(zone: Zone, metres: float) -> list[str]:
    atlas = zone.ground.atlas
    names = ["C" + "-".join(label.split("-")[-2:]) for label in zone.cells]
    if zone.possible.is_empty:
        return names
    west, south, east, north = zone.possible.bounds
    box = shapely.box(west - metres, south - metres, east + metres, north + metres)
    cells = (atlas.content.cells[key] for key in atlas.cells.ids[atlas.cells.tree.query(box)])
    tracks = (atlas.content.tracks[key] for key in atlas.tracks.ids[atlas.tracks.tree.query(box)])
    names += [f"C{cell.lac}-{cell.ci}" for cell in cells] + [f"K{track.ref}" for track in tracks]
    return names + [f"B{ref}" for ref in zone.ground.balises_in(box)]


def _moments(**seconds: float) -> dict[str, datetime]:
    return {name: datetime.fromtimestamp(each, UTC) for name, each in seconds.items()}
