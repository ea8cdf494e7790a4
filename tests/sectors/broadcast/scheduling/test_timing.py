from datetime import UTC, datetime, time, timedelta
from functools import cache
from itertools import accumulate
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectors.broadcast.scheduling.timing import Timing, Window, first_overlap

MINUTE = timedelta(minutes=1)
LENGTH = 16 * 1440
# Lord Howe moves by half an hour, Santiago at midnight, and Apia skipped 30 December 2011.
ZONES = ["Europe/Amsterdam", "America/New_York", "Australia/Lord_Howe", "America/Santiago"]
ZONES += ["Pacific/Apia", "UTC"]
STARTS = ["2027-03-03", "2027-03-23", "2027-10-23", "2027-08-28", "2027-09-25", "2011-12-22"]


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def weekly(zone, days, start, end, since="2027-01-01"):
    window = Window(frozenset(days), time.fromisoformat(start), time.fromisoformat(end))
    return Timing(utc(since), None, ZoneInfo(zone), (window,))


@cache
def clock_readings(zone, start):
    """For each minute, the latest weekday and time that the clock has yet shown."""
    walls = ((start + n * MINUTE).astimezone(zone).replace(tzinfo=None) for n in range(LENGTH))
    return [(wall.isoweekday(), wall.time()) for wall in accumulate(walls, max)]


def brute_force(timing, start):
    first, last = ((moment - start) // MINUTE for moment in (timing.start, timing.end))
    readings, found = clock_readings(timing.zone, start), set()
    for days, opens, closes in timing.windows:
        for n in range(first, last):
            day, clock = readings[n]
            if opens < closes:
                inside = day in days and opens <= clock < closes
            elif clock >= opens:
                inside = day in days
            else:
                inside = clock < closes and (day - 1 or 7) in days
            if inside:
                found.add(n)
    return found if timing.windows else set(range(first, last))


clocks = st.builds(time, st.sampled_from([0, 1, 2, 2, 3, 7, 20, 23]), st.sampled_from([0, 15, 59]))
days = st.frozensets(st.sampled_from([7, 6, 5, 4, 3, 2, 1]), min_size=1)


@st.composite
def timings(draw, start):
    windows = draw(st.lists(st.builds(Window, days, clocks, clocks), min_size=1, max_size=2))
    since = start + draw(st.integers(0, 4000)) * MINUTE
    until = start + (LENGTH - draw(st.integers(0, 4000))) * MINUTE
    return Timing(since, until, ZoneInfo(draw(st.sampled_from(ZONES))), tuple(windows))


@settings(max_examples=80)
@given(st.sampled_from(STARTS).map(utc), st.data())
def test_spans_and_overlaps_agree_with_watching_the_clock_minute_by_minute(start, data):
    pair = data.draw(timings(start)), data.draw(timings(start))
    minutes = [brute_force(timing, start) for timing in pair]
    for timing, expected in zip(pair, minutes, strict=True):
        spans = timing.spans(start, start + LENGTH * MINUTE)
        ranges = [range((a - start) // MINUTE, (b - start) // MINUTE) for a, b in spans]
        assert [n for part in ranges for n in part] == sorted(expected)
        for n in (edge for part in ranges for edge in (part.start - 1, part.start, part.stop)):
            assert timing.is_open(start + n * MINUTE) == (n in expected)
    shared = minutes[0] & minutes[1]
    assert first_overlap(*pair, start) == (start + min(shared) * MINUTE if shared else None)


@pytest.mark.parametrize(
    ("day", "start", "end", "expected"),
    [
        ("2027-03-28", "02:15", "02:45", []),
        ("2027-03-28", "02:30", "04:00", [("01:00", "02:00")]),
        ("2027-03-28", "01:00", "02:30", [("00:00", "01:00")]),
        ("2027-10-31", "02:15", "02:45", [("00:15", "00:45")]),
        ("2027-10-31", "02:30", "04:00", [("00:30", "03:00")]),
    ],
)
def test_a_skipped_time_comes_at_the_jump_and_a_repeated_one_once(day, start, end, expected):
    spans = weekly("Europe/Amsterdam", [7], start, end).spans(utc(day), utc(f"{day} 12:00"))
    assert [(f"{a:%H:%M}", f"{b:%H:%M}") for a, b in spans] == expected


def test_zones_that_change_on_different_days_meet_in_between():
    ours = weekly("Europe/Amsterdam", [1], "14:00", "15:00")
    theirs = weekly("America/New_York", [1], "09:00", "10:00")
    assert first_overlap(ours, theirs, utc("2027-04-01")) == utc("2027-11-01 13:00")


def test_an_overlap_that_only_the_night_of_a_change_brings_is_found():
    night = weekly("Europe/Amsterdam", [7], "02:30", "03:00")  # 00:30-02:00 UTC on that night
    other = weekly("UTC", [7], "01:10", "01:20")
    assert first_overlap(night, other, utc("2027-01-01")) == utc("2027-10-31 01:10")


def test_windows_that_only_touch_never_overlap():
    day = weekly("Europe/Amsterdam", range(1, 8), "02:30", "22:00")
    night = weekly("Europe/Berlin", range(1, 8), "22:00", "02:30")
    assert first_overlap(day, night, utc("2027-01-01")) is None
