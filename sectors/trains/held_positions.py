"""Chooses among one subject's positions in memory as `search.positions_around` does in SQL."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from sectors.trains.motion import limits
from sectors.trains.search import NEIGHBOURS, Stored

_BEFORE, _AFTER = timedelta(seconds=limits.LONGEST_STAND), timedelta(seconds=limits.LINGERS)
_BEFORE_REPEATS = timedelta(seconds=limits.FOLLOWED + limits.NO_REVERSAL)


def stored(columns: Mapping[str, Any]) -> Stored:
    values = {**columns, "ambiguous": columns["why"] != ""}
    return Stored._make(values[name] for name in Stored._fields)


def around(
    rows: Sequence[Stored], first: datetime, last: datetime
) -> tuple[list[Stored], tuple[datetime, datetime]]:
    """Returns the chosen rows, and the span of time in which another row could change the choice.

    `rows` are in order of time.
    """
    oldest, newest = first - _BEFORE, last + _AFTER
    before = [row for row in rows if oldest <= row.at < first][-NEIGHBOURS:]
    after = [row for row in rows if last < row.at <= newest][:NEIGHBOURS]
    chosen = before + [row for row in rows if first <= row.at <= last] + after
    since = before[0].at if len(before) == NEIGHBOURS else oldest
    until = after[-1].at if len(after) == NEIGHBOURS else newest
    if any(
        len(side) == NEIGHBOURS and len({r.place for r in side}) <= 2 for side in (before, after)
    ):
        chosen += _changes([row for row in rows if first - _BEFORE_REPEATS <= row.at <= newest])
        since, until = min(since, first - _BEFORE_REPEATS), newest
    return sorted(dict.fromkeys(chosen), key=lambda row: row.at), (since, until)


def _changes(rows: Sequence[Stored]) -> list[Stored]:
    """Of a run of reports from one place, keeps the first, the last, and one a minute."""
    return [
        row
        for earlier, row, later in zip([None, *rows], rows, [*rows[1:], None], strict=False)
        if not (earlier and later and earlier.place == row.place == later.place)
        or row.at.timestamp() // 60 != earlier.at.timestamp() // 60
    ]
