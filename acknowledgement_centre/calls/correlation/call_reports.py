"""Pairs the starts and ends that a switch reported in one area. No Django, no I/O."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from acknowledgement_centre.calls.correlation.tolerances import NEAR
from acknowledgement_centre.confirmations.wire.signalling import Signal

if TYPE_CHECKING:
    from acknowledgement_centre.calls.correlation.legs import Leg

LONGEST_RUN = 3600.0  # seconds for which a start waits for its end
REPEAT = 120.0  # within which a switch may send a report again
_SAME_MOMENT = 1.0


class Report(NamedTuple):
    id: int  # of the message
    gc_ref: str
    event: str
    at: float
    stated: bool  # false when `at` is only the time of arrival
    switch_call_id: str
    msisdn: str
    fnr: str
    pl_call: int | None
    received: float
    stored: float
    signal: Signal | None = None  # of a mirrored message, whose meaning `spans` works out


@dataclass(slots=True, eq=False)
class Span:
    """One reported call. It has a start, an end, or both, unless only its legs show it."""

    start: float | None
    end: float | None
    reports: list[Report]  # in order of time
    switch_call_id: str
    # A report without `at` gives only the latest time at which it can have happened.
    start_stated: bool = True
    end_stated: bool = True
    echo_of: float | None = None  # the time of an earlier call whose reports it may only repeat
    legs: tuple["Leg", ...] = ()
    lasted_until: float = -inf  # at least, as its legs show
    deserted: bool = False  # no dispatcher is left in it, though the radios may be

    @property
    def first(self) -> float:
        return self.reports[0].at

    @property
    def timeless(self) -> bool:
        """Whether its reports are undated and came together, so that they show only that a call is
        over.
        """
        if self.end is None or self.end_stated:
            return False
        return self.start is None or (
            not self.start_stated and self.end - self.start < _SAME_MOMENT
        )

    @property
    def credible(self) -> bool:
        """Whether its start can be trusted without a confirmation to support it."""
        return self.start is not None and self.echo_of is None and not self.timeless

    def reach(self) -> tuple[float, float]:
        last = max(self.reports[-1].at, self.first + (LONGEST_RUN if self.end is None else 0))
        since = self.first - (REPEAT if self.timeless else NEAR)
        return min(since, self.echo_of or since), last + NEAR


def pair(reports: Iterable[Report]) -> list[Span]:
    """The reported calls, oldest first, whatever the order in which the reports came."""
    spans: list[Span] = []
    for report in sorted(reports, key=lambda r: (r.at, r.event == "end", r.switch_call_id, r.id)):
        span = _span_of(report, spans)
        if span is None:
            start = report.at if report.event == "start" else None
            span = Span(start, None, [], "", report.stated, False, _echo_of(report, spans))
            spans.append(span)
        if report.event == "end" and span.end is None:
            span.end, span.end_stated = report.at, report.stated
        span.switch_call_id = span.switch_call_id or report.switch_call_id
        span.reports.append(report)
    return spans


def _echo_of(report: Report, spans: list[Span]) -> float | None:
    """Finds the call that an undated report may repeat.

    This is only a suspicion, because a switch may use an id again.
    """
    if report.stated or not report.switch_call_id:
        return None
    recent = takewhile(lambda span: report.at - span.first <= LONGEST_RUN, reversed(spans))
    return next((s.first for s in recent if s.switch_call_id == report.switch_call_id), None)


def _span_of(report: Report, spans: list[Span]) -> Span | None:
    """The call that this report ends or repeats."""
    name, recent = report.switch_call_id, []
    for span in reversed(spans):
        if report.at - span.first > LONGEST_RUN:
            break
        if not (name and span.switch_call_id) or name == span.switch_call_id:
            recent.append(span)
    named = [span for span in recent if name and span.switch_call_id]
    if not (recent := named or recent):
        return None
    span = recent[0]
    if report.event == "start":
        if span.start is None:  # an undated start may be held up until after its end
            held_up = named and not report.stated and report.at - span.first <= REPEAT
            return span if held_up else None
        resent = named or (span.end is None and not report.stated)
        limit = REPEAT if resent else _SAME_MOMENT
        return span if report.at - span.start <= limit else None
    # One call may end at the very moment at which the next starts.
    if span.start == report.at and len(recent) > 1 and recent[1].end in (None, report.at):
        span = recent[1]
    if span.end is None:
        return span
    limit = REPEAT if named or not report.stated else _SAME_MOMENT
    return span if report.at - span.end <= limit else None
