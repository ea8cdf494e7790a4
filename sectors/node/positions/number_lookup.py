"""Which radios a location system means by a train number or a functional number."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from ac_core.db import rows, sql
from numbering.models import Network

_HELD = "r.since <= asked.at AND (r.until IS NULL OR r.until > asked.at)"
_ASKED = "unnest(%s::int[], %s::text[], %s::timestamptz[]) AS asked(key, number, at)"
_BY_NUMBER = f"""
    SELECT asked.key, left(r.number, 3), r.msisdn FROM {_ASKED}
    JOIN node_registration r ON r.number = asked.number COLLATE "C" AND {_HELD}
"""
# `codes` hops through the index from one international code to the next: ":" sorts after "9".
# A train's numbers are the code, call type 2, its number and any function (SRS 15, table 9-2).
_BY_TRAIN = f"""
    WITH RECURSIVE codes(code) AS (
        SELECT left(min(number), 3) FROM node_registration
        UNION ALL
        SELECT (SELECT left(min(number), 3) FROM node_registration WHERE number > code || ':')
        FROM codes WHERE code IS NOT NULL
    )
    SELECT asked.key, code, found.msisdn FROM {_ASKED}, codes, LATERAL (
        SELECT DISTINCT r.msisdn FROM node_registration r
        WHERE r.number BETWEEN code || '2' || asked.number || '00'
                           AND code || '2' || asked.number || '99'
          AND length(r.number) = length(asked.number) + 6 AND {_HELD}
    ) found
"""

Asked = Mapping[int, tuple[str, datetime]]


def by_number(asked: Asked) -> dict[int, list[str]]:
    """Returns the holder of each functional number (with international code) at its moment."""
    return {key: found.popitem()[1] for key, found in _holders(_BY_NUMBER, asked).items()}


def by_train(asked: Asked) -> dict[int, list[str]]:
    """Returns every radio of each train.

    If the number is registered under several international codes, only ours counts.
    """
    filled = {key: (number.zfill(5), at) for key, (number, at) in asked.items()}
    found = _holders(_BY_TRAIN, filled)
    ours = Network.own().international_code if any(len(c) > 1 for c in found.values()) else ""
    return {
        key: sorted(codes.popitem()[1] if len(codes) == 1 else codes.get(ours, []))
        for key, codes in found.items()
    }


def _holders(query: str, asked: Asked) -> dict[int, dict[str, list[str]]]:
    found: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    if asked:
        columns = list(asked), *zip(*asked.values(), strict=True)
        for key, code, msisdn in sql.fetch(query, [*map(rows.array, columns)]):
            found[key][code].append(msisdn)
    return found
