"""Tells a radio that changed its functional number from a trunk that several radios share.

The messages look alike in both cases. Only the register knows that an MSISDN is a radio's own.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ac_core.db.sql import execute_binary
from acknowledgement_centre.calls.correlation import radios
from acknowledgement_centre.calls.interpreter.episodes import Episode
from acknowledgement_centre.calls.interpreter.reading import Reading
from acknowledgement_centre.confirmations.wire.callers import same_functional_number, same_msisdn

# Takes an id, a functional number and a span of time. Gives that id, an MSISDN and its number.
Holders = Callable[[Sequence[tuple[int, str, float, float]]], Iterable[tuple[int, str, str]]]

_RECENT = 1800.0  # seconds before a call, within which a number that was given up still counts
# `codes` hops through the index from one international code to the next: ":" sorts after "9".
_HOLDERS = """
    WITH RECURSIVE codes(code) AS (
        SELECT left(min(number), 3) FROM node_registration
        UNION ALL
        SELECT (SELECT left(min(number), 3) FROM node_registration WHERE number > code || ':')
        FROM codes WHERE code IS NOT NULL
    )
    SELECT asked.id, found.msisdn, found.number
    FROM unnest(%b::int8[], %b::text[], %b::float8[], %b::float8[])
        AS asked (id, fnr, first, last), codes, LATERAL (
        SELECT msisdn, number FROM node_registration
        WHERE number = coalesce(code, '') || fnr AND since <= to_timestamp(last)
            AND (until IS NULL OR until >= to_timestamp(first)) OFFSET 0
    ) AS found"""


def stored_holders(asked: Sequence[tuple[int, str, float, float]]) -> Iterable[Any]:
    return execute_binary(_HOLDERS, *map(list, zip(*asked, strict=True)))


def mark_registered(episodes: Sequence[Episode], holders: Holders = stored_holders) -> None:
    """Marks the attempts whose MSISDN held their functional number, where that could matter."""
    doubted = {r.sighting.id: (episode, r) for episode in episodes for r in _in_doubt(episode)}
    if not doubted:
        return
    sightings = [reading.sighting for _, reading in doubted.values()]
    asked = [(s.id, s.fnr, s.start - _RECENT, s.received) for s in sightings]
    for key, holder, number in holders(asked):
        episode, reading = doubted[key]
        sighting = reading.sighting
        if same_msisdn(holder, sighting.msisdn) and same_functional_number(number, sighting.fnr):
            episode.readings[key] = reading._replace(sighting=sighting._replace(registered=True))


def _in_doubt(episode: Episode) -> Iterator[Reading]:
    readings = episode.readings.values()
    if len({reading.sighting.msisdn[-6:] for reading in readings}) == len(readings):
        return
    by_ending = defaultdict(list)
    for reading in readings:
        if reading.sighting.msisdn and reading.sighting.fnr:
            by_ending[reading.sighting.msisdn[-6:]].append(reading)
    for alike in by_ending.values():
        if len(alike) > 1 and radios.are_several(reading.sighting.fnr for reading in alike):
            yield from alike
