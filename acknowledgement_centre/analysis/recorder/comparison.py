"""Compares a radio's recorder with the confirmations that the centre holds from that radio."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median_low
from typing import Any, NamedTuple

from django.db import models

from acknowledgement_centre.analysis.recorder import entries
from acknowledgement_centre.analysis.recorder.entries import ENTRIES, Recorded, same
from acknowledgement_centre.calls.models import Confirmation

NEAR = 30.0  # seconds between two starts of one call, once the clock's offset is taken off
WRONG_CLOCK = timedelta(hours=26)  # any wrong zone


class Result(models.TextChoices):
    NEVER_RECEIVED = "never_received", "Recorded, never received"
    NOT_RECORDED = "not_recorded", "Received, not recorded"
    DIFFERS = "differs", "Fields differ"
    MATCHED = "matched", "Matched"
    OUTSIDE = "outside_recording", "Outside the recording"


class Difference(NamedTuple):
    field: str
    label: str
    recorded: Any
    received: Any


@dataclass(frozen=True, slots=True)
class Line:
    result: Result
    recorded: Recorded | None
    received: Confirmation | None
    differences: tuple[Difference, ...] = ()
    clock_offset: float | None = None


@dataclass(frozen=True, slots=True)
class Comparison:
    radio: str
    clock_offset: float | None  # seconds by which the recorder is ahead; an estimate
    lines: list[Line]

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(line.result for line in self.lines)
        return {result.value: found[result] for result in Result}


class Radio(NamedTuple):
    radio: str  # its MSISDN, or else its functional number
    has_msisdn: bool
    calls: int
    first: datetime
    last: datetime


def radios() -> list[Radio]:
    """Returns the radios whose recorder was imported, the one with the latest call first."""
    by_radio = defaultdict(list)
    for call in entries.merged(entries.stored(entries.messages())):
        by_radio[call.radio].append(call)
    found = (
        Radio(radio, "msisdn" in of[0].fields, len(of), of[0].started_at, of[-1].started_at)
        for radio, of in by_radio.items()
    )
    return sorted(found, key=lambda radio: radio.last, reverse=True)


def compare(radio: str) -> Comparison | None:
    """None if no recorder of this radio was imported."""
    versions = entries.stored(entries.messages().filter(msisdn__in=[radio, ""]))
    calls = [call for call in entries.merged(versions) if call.radio == radio]
    if not calls:
        return None
    covers = {span for call in calls for span in call.covers}
    period = min(covers)[0] - WRONG_CLOCK, max(last for _, last in covers) + WRONG_CLOCK
    by = "msisdn" if "msisdn" in calls[0].fields else "fnr"
    own = Confirmation.objects.filter(started_at__range=period, **{by: radio})
    received = list(own.order_by("started_at", "id"))

    pairs = list(_candidates(calls, received))
    offset = _usual([_ahead(*pair) for pair in pairs if _twins(*pair) and not pair[1].doubts])
    lines = _paired(pairs, offset or 0.0)
    if offset is None:
        offset = _usual([line.clock_offset for line in lines if line.clock_offset is not None])
    shift, slack = timedelta(seconds=offset or 0), timedelta(seconds=NEAR)
    taken = {id(side) for line in lines for side in (line.recorded, line.received)}
    lines += [Line(Result.NEVER_RECEIVED, call, None) for call in calls if id(call) not in taken]
    for confirmation in received:
        if id(confirmation) not in taken:
            at = confirmation.started_at + shift
            covered = any(first - slack <= at <= last + slack for first, last in covers)
            lines.append(
                Line(Result.NOT_RECORDED if covered else Result.OUTSIDE, None, confirmation)
            )

    def when(line: Line) -> datetime:
        if line.received:
            return line.received.started_at
        assert line.recorded
        return line.recorded.started_at - shift

    return Comparison(radio, offset, sorted(lines, key=when))


def _candidates(
    calls: list[Recorded], received: list[Confirmation]
) -> Iterator[tuple[Recorded, Confirmation]]:
    start: Callable[[Confirmation], datetime] = lambda c: c.started_at  # noqa: E731
    for call in calls:
        first = bisect_left(received, call.started_at - WRONG_CLOCK, key=start)
        last = bisect_right(received, call.started_at + WRONG_CLOCK, key=start)
        for other in received[first:last]:
            if same(call.fields["gc_ref"], other.gc_ref) or call.fields.get("t_dur") == other.t_dur:
                yield call, other


def _twins(call: Recorded, other: Confirmation) -> bool:
    """Matches entry and confirmation without clocks: the radio copies one counter into both."""
    return 0 < other.t_dur == call.fields.get("t_dur") and same(call.fields["gc_ref"], other.gc_ref)


def _ahead(call: Recorded, other: Confirmation) -> float:
    return round((call.started_at - other.started_at).total_seconds(), 1)


def _usual(offsets: list[float]) -> float | None:
    """Takes the middle of the largest cluster, so that a match by chance does not count."""
    offsets.sort()
    spans = [(i, bisect_right(offsets, offset + NEAR)) for i, offset in enumerate(offsets)]
    if not spans:
        return None
    first, last = max(spans, key=lambda span: (span[1] - span[0], -abs(offsets[span[0]])))
    return median_low(offsets[first:last])


def _paired(pairs: list[tuple[Recorded, Confirmation]], offset: float) -> list[Line]:
    def rank(pair: tuple[Recorded, Confirmation]) -> tuple[bool, bool, float]:
        apart = abs(_ahead(*pair) - offset)
        return apart > NEAR, not _twins(*pair), apart

    lines, taken = [], set[int]()
    for call, other in sorted(pairs, key=rank):
        far, unlike, _ = rank((call, other))
        if (far and unlike) or {id(call), id(other)} & taken:
            continue
        taken |= {id(call), id(other)}
        differences = tuple(
            Difference(name, entries.LABELS[name], call.fields[name], getattr(other, name))
            for name in (*ENTRIES[1], *ENTRIES[2])
            if name in call.fields and not same(call.fields[name], getattr(other, name))
        )
        result = Result.DIFFERS if differences else Result.MATCHED
        ahead = None if other.doubts else _ahead(call, other)
        lines.append(Line(result, call, other, differences, ahead))
    return lines
