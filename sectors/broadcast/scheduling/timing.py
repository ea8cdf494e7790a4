"""When a schedule applies. No Django.

A window opens when its zone's clock first reaches its start, and closes when the clock first
reaches its end. So a skipped time is reached at the jump, and a repeated hour reopens nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

EARLIEST = datetime(2000, 1, 1, tzinfo=UTC)
HORIZON = datetime(2100, 1, 1, tzinfo=UTC)  # overlaps are sought this far
DAY, WEEK, _SECOND = timedelta(days=1), timedelta(days=7), timedelta(seconds=1)
_A_MONDAY = datetime(2000, 1, 3, tzinfo=UTC)

Span = tuple[datetime, datetime]  # in UTC; the end is not part of it


class Window(NamedTuple):
    """An end that is not after the start lies on the next day."""

    days: frozenset[int]  # on which it opens; Monday is 1
    start: time
    end: time


@dataclass(frozen=True, slots=True)
class Timing:
    start: datetime
    end: datetime | None
    zone: ZoneInfo
    windows: tuple[Window, ...] = ()  # none: all the time from start to end

    def is_open(self, moment: datetime) -> bool:
        moment = moment.astimezone(UTC)
        return bool(self.spans(moment, moment + timedelta.resolution))

    def ever_opens(self) -> bool:
        return first_overlap(self, self, self.start) is not None

    def spans(self, since: datetime, until: datetime) -> list[Span]:
        """Returns the times in the range when it is open, in order and joined where they touch."""
        since = max(since.astimezone(UTC), self.start.astimezone(UTC))
        until = min(until.astimezone(UTC), (self.end or until).astimezone(UTC))
        if since >= until:
            return []
        if not self.windows:
            return [(since, until)]
        joined: list[Span] = []
        for opens, closes in sorted(self._occurrences(since, until)):
            opens, closes = max(opens, since), min(closes, until)
            if opens >= closes:
                continue
            if joined and opens <= joined[-1][1]:
                joined[-1] = (joined[-1][0], max(closes, joined[-1][1]))
            else:
                joined.append((opens, closes))
        return joined

    def _occurrences(self, since: datetime, until: datetime) -> Iterator[Span]:
        day = since.astimezone(self.zone).date() - DAY
        last = until.astimezone(self.zone).date() + DAY  # a clock may go back over midnight
        while day <= last:
            for days, start, end in self.windows:
                if day.isoweekday() in days:
                    closing = day if end > start else day + DAY
                    yield reached(day, start, self.zone), reached(closing, end, self.zone)
            day += DAY


def reached(day: date, clock: time, zone: ZoneInfo) -> datetime:
    """The first moment at which the zone's clock shows this time or a later one."""
    wall = datetime.combine(day, clock)
    late = wall.replace(tzinfo=zone).astimezone(UTC)
    early = wall.replace(tzinfo=zone, fold=1).astimezone(UTC)
    while late - early > _SECOND:  # PEP 495: only for a skipped time; the jump lies between
        middle = early + (late - early) // _SECOND // 2 * _SECOND
        if middle.astimezone(zone).replace(tzinfo=None) >= wall:
            late = middle
        else:
            early = middle
    return late


def first_overlap(one: Timing, other: Timing, since: datetime) -> datetime | None:
    """The first moment from `since` at which both are open."""
    since = max(moment.astimezone(UTC) for moment in (since, one.start, other.start))
    until = min((end or HORIZON).astimezone(UTC) for end in (one.end, other.end))
    cleared = set()
    monday = since - (since - _A_MONDAY) % WEEK
    while monday < until:
        # Weeks in which the zones' offsets behave alike overlap alike, so only one is checked.
        clocks = (_clock(one.zone, monday), _clock(other.zone, monday))
        if clocks not in cleared:
            week = (max(monday, since), min(monday + WEEK, until))
            if found := _first_shared(one.spans(*week), other.spans(*week)):
                return found
            if monday >= since:
                cleared.add(clocks)
        monday += WEEK
    return None


def _first_shared(ones: list[Span], others: list[Span]) -> datetime | None:
    shared = (max(a, c) for a, b in ones for c, d in others if a < d and c < b)
    return min(shared, default=None)


@lru_cache(maxsize=16384)
def _clock(zone: ZoneInfo, monday: datetime) -> tuple[object, ...]:
    """The zone's offsets around a week. No zone changes its clocks twice in three days."""
    return tuple(_offsets(zone, monday + days * DAY, 3 * DAY) for days in (-2, 1, 4))


def _offsets(zone: ZoneInfo, start: datetime, length: timedelta) -> tuple[timedelta | None, ...]:
    """Returns the offsets around a clock change, and how long after the start it comes."""
    first, last = start, start + length
    before, after = first.astimezone(zone).utcoffset(), last.astimezone(zone).utcoffset()
    if before == after:
        return (before,)
    while last - first > _SECOND:
        middle = first + (last - first) // _SECOND // 2 * _SECOND
        if middle.astimezone(zone).utcoffset() == before:
            first = middle
        else:
            last = middle
    return before, after, last - start
