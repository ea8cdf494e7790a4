"""Points in time. The column decides whether the day or the month comes first."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from tabular.values._base import ColumnParser, Context, Parse, plain, shown

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)", re.A)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)", re.A)
_NAMED = (
    re.compile(r"(?P<day>\d\d?)[-. ]+(?P<month>[a-z]{3,9})[-., ]+(?P<year>\d{4})", re.A | re.I),
    re.compile(r"(?P<month>[a-z]{3,9})[. ]+(?P<day>\d\d?)[, ]+(?P<year>\d{4})", re.A | re.I),
)
_CLOCK = re.compile(
    r"[T, ]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([AP]M)?"
    r" ?(Z|UTC|GMT)?(?:([-+])(\d\d?):?([0-5]\d)?)?",
    re.A | re.I,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:[0-5]\d)?", re.A)
_UNIX = re.compile(r"\d{9,10}(\.\d+)?|(?P<milliseconds>\d{12,13})", re.A)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.A)
_LIKE = "Write it like 2024-01-31 14:05:00+01:00."


def moment(zone: str | tzinfo | None = None, *, day_first: bool | None = None) -> Parse:
    """A datetime in UTC. `zone` is that of the times that state none."""
    try:
        local = (ZoneInfo(zone) if zone else None) if isinstance(zone, str) else zone
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{shown(zone)} is not a time zone, such as Europe/Berlin.") from None

    def fit(cells: Sequence[Any], context: Context) -> Parse:
        order = _day_comes_first(cells) if day_first is None else day_first

        def parse(value: Any) -> datetime:
            if isinstance(value, datetime):
                found = value
            elif isinstance(value, date):  # how a workbook gives midnight
                found = datetime.combine(value, time())
            elif isinstance(value, time | timedelta):
                raise ValueError(f"{shown(value)} has no date. {_LIKE}")
            else:
                found = _from_text(plain(value), order, context)
            if not 1900 < found.year < 3000:
                raise ValueError(f"{shown(value)} lies in the year {found.year}. {_LIKE}")
            if found.tzinfo is None:
                found = _in_zone(found, local)
                context.note(f"times without a zone are read as {local}.")
            return found.astimezone(UTC)

        return parse

    return ColumnParser(fit)


def _day_comes_first(cells: Sequence[Any]) -> bool | None:
    orders = set()
    for cell in cells:
        if isinstance(cell, str) and (match := _YEAR_LAST.match(cell)):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                orders.add(first > 12)
    return orders.pop() if len(orders) == 1 else None


def _from_text(words: str, day_first: bool | None, context: Context) -> datetime:
    if match := _UNIX.fullmatch(words):
        context.note("numbers are read as Unix time.")
        return datetime.fromtimestamp(float(words) / (1000 if match["milliseconds"] else 1), UTC)
    if _SERIAL.fullmatch(words):
        raise ValueError(
            f"{shown(words)} looks like a spreadsheet's count of days, which may start in 1900 "
            "or 1904. Format the column as date and time."
        )
    impossible = f"{shown(words)} is not in the calendar."
    if _ISO.fullmatch(words):
        try:
            return datetime.fromisoformat(words)
        except ValueError:
            raise ValueError(impossible) from None
    year, month, day, end = _date(words, day_first, context)
    if not (clock := _CLOCK.fullmatch(words, end)):
        raise ValueError(f"{shown(words)} has no time of day that can be read. {_LIKE}")
    hours, minutes, seconds, fraction, half, utc, sign, ahead, ahead_minutes = clock.groups("")
    hour = int(hours)
    if half and hour <= 12:
        hour = hour % 12 + (12 if half.upper() == "PM" else 0)
    offset = timedelta(hours=int(ahead or 0), minutes=int(ahead_minutes or 0))
    micro = int(fraction[:6].ljust(6, "0"))
    try:
        stated = timezone(-offset if sign == "-" else offset) if utc or sign else None
        return datetime(year, month, day, hour, int(minutes), int(seconds or 0), micro, stated)
    except ValueError:
        raise ValueError(impossible) from None


def _date(words: str, day_first: bool | None, context: Context) -> tuple[int, int, int, int]:
    """Year, month, day, and where the date ends."""
    if match := _YEAR_FIRST.match(words):
        return int(match[1]), int(match[2]), int(match[3]), match.end()
    if match := _YEAR_LAST.match(words):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if len(match[4]) == 2:
            year += 2000 if year < 69 else 1900  # as POSIX strptime
        if day_first is not None:
            context.note(f"dates are read with the {'day' if day_first else 'month'} first.")
        elif match[2] == "." or first == second or max(first, second) > 12:
            day_first = match[2] == "." or first > 12
        else:
            raise ValueError(
                f"{shown(words)} can have the day or the month first, "
                f"and the column does not show which. {_LIKE}"
            )
        month, day = (second, first) if day_first else (first, second)
        return year, month, day, match.end()
    for form in _NAMED:
        if match := form.match(words):
            for month, name in enumerate(_MONTHS, 1):
                if name.startswith(match["month"].lower()):
                    return int(match["year"]), month, int(match["day"]), match.end()
    raise ValueError(f"{shown(words)} is not a date and time. {_LIKE}")


def _in_zone(wall: datetime, zone: tzinfo | None) -> datetime:
    if zone is None:
        raise ValueError(f"{shown(wall)} has no time zone. State the zone of the file's times.")
    early, late = wall.replace(tzinfo=zone, fold=0), wall.replace(tzinfo=zone, fold=1)
    if early.utcoffset() == late.utcoffset():
        return early
    if early.timestamp() > late.timestamp():
        raise ValueError(f"{shown(wall)} never happened in {zone}: the clocks went forward.")
    raise ValueError(
        f"{shown(wall)} happened twice in {zone}: the clocks went back. "
        f"Add {early:%z} for the first time or {late:%z} for the second."
    )
