"""Validates one schedule by itself. Overlaps with others are checked in `store`."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError

from sectors.broadcast.models.schedules import MAX_PERIOD, WEEKDAYS, Schedule
from sectors.broadcast.scheduling.timing import EARLIEST, HORIZON

MAX_WINDOWS = 14
OUT_OF_RANGE = "Give a time in the years 2000 to 2099."
_CLOCK = re.compile(r"([01][0-9]|2[0-3]):[0-5][0-9]")

Fault = tuple[str, str]  # a field, and what is wrong with it


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def in_range(moment: datetime) -> bool:
    return EARLIEST <= moment < HORIZON


def clean(row: Schedule, now: datetime, ended_before: datetime | None = None) -> None:
    """Raises `ValidationError` by field. `ended_before` is the end that is stored."""
    faults = [*_content(row), *_cells(row), *_dates(row, now, ended_before), *_windows(row)]
    if not faults and row.ends_at and row.windows and not row.timing.ever_opens():
        faults.append(("windows", "No window falls between the start and the end."))
    if faults:
        raise ValidationError({name: [t for n, t in faults if n == name] for name, _ in faults})
    row.identities, row.cells = sorted(set(row.identities)), sorted(set(row.cells))
    row.windows = [
        window | {"days": [day for day in WEEKDAYS if day in window["days"]]}
        for window in row.windows
    ]


def _content(row: Schedule) -> Iterator[Fault]:
    if not 1 <= row.period <= MAX_PERIOD:
        yield "period", f"The period is 1 to {MAX_PERIOD}, in units of 1.883 s."
    if row.is_override and row.sends == Schedule.Sends.PLAN:
        yield "sends", "An override sends other identities, the NULL list or silence. Choose one."
    if not row.is_override and row.sends != Schedule.Sends.PLAN:
        yield "sends", "A regular schedule sends the plan. Use an override for anything else."
    if row.sends != Schedule.Sends.IDENTITIES:
        if row.identities:
            yield "identities", "Only an override that sends other identities has these."
    elif not row.identities:
        yield "identities", "Choose at least one identity, or send the NULL list."
    elif not set(row.identities) <= set(range(1, 10)):
        yield "identities", "An identity is 1 to 9."
    if row.between == Schedule.Between.SILENCE and (row.is_override or not row.windows):
        yield "between", "Only a regular schedule with windows can be silent between them."


def _cells(row: Schedule) -> Iterator[Fault]:
    if row.all_cells and row.cells:
        yield "cells", "Choose either all cells or some, not both."
    if not (row.all_cells or row.cells):
        yield "cells", "Choose at least one cell. An empty list never means all cells."


def _dates(row: Schedule, now: datetime, ended_before: datetime | None) -> Iterator[Fault]:
    if row.time_zone not in zone_names():
        yield "time_zone", "Name a time zone of the IANA database, such as Europe/Amsterdam."
    if not in_range(row.starts_at):
        yield "starts_at", OUT_OF_RANGE
    if row.ends_at is None:
        if row.is_override:
            yield "ends_at", "An override must end. Give it an end."
    elif not in_range(row.ends_at):
        yield "ends_at", OUT_OF_RANGE
    elif row.ends_at.timestamp() <= row.starts_at.timestamp():
        yield "ends_at", "The end must be after the start."
    elif row.ends_at <= now and (not ended_before or row.ends_at - ended_before):
        yield "ends_at", "This time is in the past."


def _windows(row: Schedule) -> Iterator[Fault]:
    if not isinstance(row.windows, list) or len(row.windows) > MAX_WINDOWS:
        yield "windows", f"Give a list of at most {MAX_WINDOWS} windows."
        return
    for number, window in enumerate(row.windows, 1):
        if fault := _window_fault(window):
            yield "windows", f"Window {number} {fault}."


def _window_fault(window: Any) -> str:
    if not isinstance(window, dict) or set(window) != {"days", "start", "end"}:
        return "must have days, start and end, and nothing else"
    days = window["days"]
    if not isinstance(days, list) or not days or any(day not in WEEKDAYS for day in days):
        return f"needs at least one day, out of {', '.join(WEEKDAYS)}"
    for name in ("start", "end"):
        if not isinstance(window[name], str) or not _CLOCK.fullmatch(window[name]):
            return f"needs its {name} as a time from 00:00 to 23:59"
    return ""
