"""Gives each reported call its confirmations. No Django, no I/O."""

from collections.abc import Sequence
from typing import NamedTuple

from acknowledgement_centre.calls import retries
from acknowledgement_centre.calls.cohorts import Account
from acknowledgement_centre.calls.outlines import left_early
from acknowledgement_centre.calls.reported import LONGEST_RUN, Span
from acknowledgement_centre.calls.sighting import Grouping, Sighting
from acknowledgement_centre.calls.tolerances import NEAR, SAME_LENGTH, TRANSIT_SPREAD, drift


class Found(NamedTuple):
    """A call, from confirmations, from the switch's reports, or from both."""

    start: float
    end: float
    confirmations: list[list[Sighting]]
    span: Span | None = None
    open: bool = False  # it was reported to start, and nothing says that it is over


def attach(groups: Sequence[Grouping], spans: Sequence[Span]) -> list[Found]:
    """`groups` are the calls that the confirmations alone tell of, oldest first."""
    calls: list[Found] = []
    shares: dict[Span, list[Grouping]] = {span: [] for span in spans}
    for group in groups:
        homes = [span for span in spans if _fits(group, span)]
        homes = homes or _running_then(group, spans, shares)
        if not homes:
            calls.append(Found(*group))
        elif len(homes) == 1:
            shares[homes[0]].append(group)
        else:
            _share_out(group, homes, shares)
    calls += [_found(span, shares[span], span is spans[-1]) for span in spans]
    return calls


def _accounts(group: Grouping) -> list[Account]:
    return [Account(attempts) for attempts in group.confirmations]


def _saw_the_end(group: Grouping) -> bool:
    return any(a.best.trusted and not (a.best.declined or left_early(a)) for a in _accounts(group))


def _initiated(group: Grouping) -> bool:
    return any(attempts[0].initiator for attempts in group.confirmations)


def _fits(group: Grouping, span: Span) -> bool:
    slack = NEAR + min(drift(attempts[0]) for attempts in group.confirmations)
    start, end = span.start, span.end
    if start is None:
        return (group.start < span.first < group.end) or abs(group.end - span.first) <= slack
    if end is None:
        return group.start - slack <= start < max(group.end, group.start + SAME_LENGTH)
    if start <= (group.start + group.end) / 2 <= end or group.start <= start <= end <= group.end:
        return True
    if group.end - group.start > end - start + SAME_LENGTH:
        return group.start <= (start + end) / 2 <= group.end
    # Transit can carry a short stay in the call past its end.
    if -SAME_LENGTH <= group.start - start <= slack:
        return True
    return not _initiated(group) and -SAME_LENGTH <= group.end - end <= slack


def _running_then(
    group: Grouping, spans: Sequence[Span], shares: dict[Span, list[Grouping]]
) -> list[Span]:
    """A radio that came and went belongs to the call that, for all we know, was still running."""
    earlier = [span for span in spans if span.first <= group.start]
    if not earlier or _initiated(group) or _saw_the_end(group):
        return []
    span = earlier[-1]
    over = span.end is not None or any(map(_saw_the_end, shares[span]))
    return [] if over or group.start - span.first > LONGEST_RUN else [span]


def _share_out(group: Grouping, homes: list[Span], shares: dict[Span, list[Grouping]]) -> None:
    """The confirmations looked like one call, but the switch knows of several."""
    parts: dict[Span, list[Account]] = {}
    attempts = (attempt for confirmation in group.confirmations for attempt in confirmation)
    for account in map(Account, retries.merge(attempts, only_certain=True)):
        _, place = min((_misfit(account, span), place) for place, span in enumerate(homes))
        parts.setdefault(homes[place], []).append(account)
    for span, accounts in parts.items():
        start, end = min(a.start for a in accounts), max(a.end for a in accounts)
        shares[span].append(Grouping(start, end, [account.attempts for account in accounts]))


def _misfit(account: Account, span: Span) -> float:
    """In seconds. Transit only ever adds, and leaves the duration alone."""
    edges = [(account.start, span.start), (account.end, span.end)]
    if account.best.declined:
        edges = [(account.end, span.first)]
    lags = [estimate - reported for estimate, reported in edges if reported is not None]
    unexplained = [max(-lag, lag - TRANSIT_SPREAD - 1, 0) + abs(lag) / 100 for lag in lags]
    return sum(unexplained) / len(lags) + abs(lags[0] - lags[-1])


def _found(span: Span, groups: list[Grouping], latest: bool) -> Found:
    confirmations = retries.merge(
        attempt for group in groups for attempts in group.confirmations for attempt in attempts
    )
    start, end = span.start, span.end
    if start is None:
        start = min([span.first, *(group.start for group in groups)])
    if end is None:
        end = max([start, *(group.end for group in groups)])
    is_open = span.end is None and latest and not any(map(_saw_the_end, groups))
    return Found(start, end, confirmations, span, is_open)
