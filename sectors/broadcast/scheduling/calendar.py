"""Lays schedules out over the days of a week or a month."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import Q

from sectors.broadcast.models import Schedule
from sectors.broadcast.scheduling.timing import DAY, Span, reached


class Bar(NamedTuple):
    left: str  # as shares of a day, which may have 23 or 25 hours
    width: str
    words: str
    opens: datetime


class Day(NamedTuple):
    date: date
    hours: float
    entries: dict[Schedule, list[Bar]]


def week_of(day: date) -> list[date]:
    return [day + timedelta(days=n - day.weekday()) for n in range(7)]


def month_of(day: date) -> list[date]:
    """Returns the days of a month, filled out to whole weeks."""
    first = week_of(day.replace(day=1))[0]
    last = week_of(next_month(day) - DAY)[-1]
    return [first + timedelta(days=n) for n in range((last - first).days + 1)]


def next_month(day: date) -> date:
    return (day.replace(day=1) + timedelta(days=31)).replace(day=1)


def lay_out(dates: list[date], zone: ZoneInfo) -> list[Day]:
    midnights = [reached(day, time(), zone) for day in (*dates, dates[-1] + DAY)]
    rows = Schedule.objects.filter(
        Q(ends_at=None) | Q(ends_at__gt=midnights[0]), starts_at__lt=midnights[-1]
    )
    timings = {row: row.timing for row in rows}
    days = []
    for day, since, until in zip(dates, midnights, midnights[1:], strict=False):
        entries = {
            row: [_bar(span, (since, until), zone) for span in spans]
            for row, timing in timings.items()
            if (spans := timing.spans(since, until))
        }
        days.append(Day(day, (until - since) / timedelta(hours=1), entries))
    return days


def _bar(span: Span, day: Span, zone: ZoneInfo) -> Bar:
    (opens, closes), length = span, day[1] - day[0]
    end = "24:00" if closes == day[1] else f"{closes.astimezone(zone):%H:%M}"
    words = "All day" if span == day else f"{opens.astimezone(zone):%H:%M}–{end}"
    width = max((closes - opens) / length, 0.02)  # even a minute must be visible
    return Bar(f"{min((opens - day[0]) / length, 1 - width):.2%}", f"{width:.2%}", words, opens)
