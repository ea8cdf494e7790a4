"""The calls that a switch reported, by posting events or through its signalling.

No Django, no I/O.
"""

from collections.abc import Collection, Mapping

from acknowledgement_centre.calls.correlation import call_reports, legs, signalled_calls
from acknowledgement_centre.calls.correlation.call_reports import LONGEST_RUN, Report, Span
from acknowledgement_centre.calls.correlation.signalled_calls import SignalledCall
from acknowledgement_centre.calls.correlation.tolerances import NEAR

LEG = "leg"  # the event of a mirrored message that neither starts nor ends its call


def spans_of(reports: Collection[Report]) -> list[Span]:
    """Oldest first, whatever the order of the reports. A call that came both ways is one span."""
    posted = call_reports.pair(report for report in reports if report.signal is None)
    mirrored = [legs.Seen(r.at, r.id, r.signal) for r in reports if r.signal is not None]
    if not mirrored:
        return posted
    by_id = {report.id: report for report in reports}
    signalled = [_span(call, by_id) for call in signalled_calls.gather(legs.follow(mirrored))]
    alone = []
    for span, twin in [(span, _twin(span, posted)) for span in signalled]:
        if twin is None:
            alone.append(span)
        else:
            _add(twin, span)
    return sorted(posted + alone, key=lambda span: span.first)


def _span(call: SignalledCall, by_id: Mapping[int, Report]) -> Span:
    start, end = call.start, call.end
    events = {seen.id: event for seen, event in ((start, "start"), (end, "end")) if seen}
    reports = [
        _report(by_id[seen.id], events.get(seen.id, LEG), seen, leg, leg is call.legs[0])
        for leg in call.legs
        for seen in leg.seen
    ]
    return Span(
        start=start.at if start else None,
        end=end.at if end else None,
        reports=sorted(reports, key=lambda report: (report.at, report.switch_call_id, report.id)),
        switch_call_id="",
        start_stated=call.start_exact,
        end_stated=end is not None,
        legs=call.legs,
        lasted_until=call.lasted_until,
        deserted=call.over,
    )


def _report(report: Report, event: str, seen: legs.Seen, leg: legs.Leg, first: bool) -> Report:
    """A dispatcher who dials in is taken for the initiator only if no leg came before."""
    signal = seen.signal
    if leg.dialled and not first:
        return report._replace(event=event, msisdn="", fnr="", pl_call=None)
    own = leg.dispatcher if leg.dialled and leg.dispatcher.isdecimal() else ""
    return report._replace(
        event=event, msisdn=signal.msisdn, fnr=signal.fnr or own, pl_call=signal.pl_call
    )


def _twin(signalled: Span, posted: list[Span]) -> Span | None:
    """The posted call that is the same as this one."""

    def is_same(span: Span) -> bool:
        if span.start is not None:
            until = span.start + NEAR if span.end is None else span.end
            overlap = signalled.end is None or span.start < signalled.end
            return overlap and span.start - NEAR <= signalled.first <= until
        until = signalled.first + LONGEST_RUN if signalled.end is None else signalled.end + NEAR
        return signalled.first <= span.first <= until

    return min(filter(is_same, posted), key=lambda s: abs(s.first - signalled.first), default=None)


def _add(posted: Span, signalled: Span) -> None:
    """The signalling gives only the times that were not posted, or were posted without a time."""
    if posted.start is None or (signalled.start_stated and not posted.start_stated):
        posted.start, posted.start_stated = signalled.start, signalled.start_stated
    if signalled.end is not None and not posted.end_stated:
        posted.end, posted.end_stated = signalled.end, True
    posted.reports = sorted(posted.reports + signalled.reports, key=lambda report: report.at)
    posted.legs += signalled.legs
    posted.lasted_until = max(posted.lasted_until, signalled.lasted_until)
