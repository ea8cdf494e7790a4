"""Gives each reported call its confirmations. No Django, no I/O."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from acknowledgement_centre.calls.correlation import retries
from acknowledgement_centre.calls.correlation.call_reports import LONGEST_RUN, REPEAT, Span
from acknowledgement_centre.calls.correlation.cohorts import Account
from acknowledgement_centre.calls.correlation.grouping import correlate
from acknowledgement_centre.calls.correlation.outlines import left_early
from acknowledgement_centre.calls.correlation.reported_fit import LEEWAY, can_belong, misfit
from acknowledgement_centre.calls.correlation.sighting import Grouping, Sighting
from acknowledgement_centre.calls.correlation.tolerances import (
    NEAR,
    SAME_LENGTH,
    SPREAD,
    TIMER_ERROR,
    drift,
)

_Shares = dict[Span, list[Grouping]]


class Found(NamedTuple):
    """A call, from confirmations, from the switch's reports, or from both."""

    start: float
    end: float
    confirmations: list[list[Sighting]]
    span: Span | None = None
    open: bool = False  # it was reported to start, and nothing says that it is over
    doubtful: frozenset[int] = frozenset()  # as in a `Grouping`
    contradicted: bool = False  # the switch had another call on this reference at the time

    @classmethod
    def of(cls, group: Grouping) -> "Found":
        return cls(group.start, group.end, group.confirmations, doubtful=group.doubtful)

    @property
    def start_reported(self) -> bool:
        return self.span is not None and self.span.start == self.start

    @property
    def end_reported(self) -> bool:
        return self.span is not None and self.span.end == self.end


def attach(groups: Sequence[Grouping], spans: Sequence[Span]) -> list[Found]:
    """Matches reported calls with `groups`, the calls from confirmations alone, oldest first."""
    shares: _Shares = {span: [] for span in spans}
    alone, refused = _offer(groups, shares)
    if refused:
        alone = sorted(alone + _regroup(_offer_again(refused, shares)), key=lambda g: g.start)
    for span in spans:
        if span.timeless and not shares[span] and (last := _just_before(span, alone, spans)):
            alone.remove(last)
            shares[span].append(last)
    reported = [_found(span, shares[span], span is spans[-1]) for span in spans]
    calls = [Found.of(g)._replace(contradicted=_contradicted(g, reported)) for g in alone]
    calls += reported
    return [call._replace(doubtful=_still_doubtful(call, calls)) for call in calls]


def _offer(groups: Sequence[Grouping], shares: _Shares) -> tuple[list[Grouping], list[Account]]:
    """Returns the groups that fit no reported call, and the accounts that such calls refused."""
    alone, refused = [], []
    for group in groups:
        homes = [span for span in shares if _fits(group, span)] or _running_then(group, shares)
        homes = [span for span in homes if not _over_before(group, span, shares[span])]
        if not homes:
            alone.append(group)
        elif len(homes) == 1 and all(can_belong(a, homes[0]) for a in _accounts(group)):
            shares[homes[0]].append(group)
        else:
            refused += _share_out(group, homes, shares)
    return alone, refused


def _offer_again(refused: list[Account], shares: _Shares) -> list[Account]:
    """Offers accounts that one reported call refused to its neighbours.

    Returns those that fit none.
    """
    calls = {span: _found(span, held, latest=False) for span, held in shares.items()}
    homeless = []
    for account in refused:
        if homes := [span for span, call in calls.items() if _may_hold(call, account)]:
            shares[min(homes, key=partial(misfit, account))] += _regroup([account])
        else:
            homeless.append(account)
    return homeless


def _accounts(group: Grouping | Found) -> list[Account]:
    return [Account(attempts) for attempts in group.confirmations]


def _regroup(accounts: Iterable[Account]) -> list[Grouping]:
    return correlate([attempt for account in accounts for attempt in account.attempts])


def _saw_the_end(group: Grouping) -> list[Sighting]:
    heard = (a for a in _accounts(group) if a.best.trusted and not a.best.declined)
    return [account.best for account in heard if not left_early(account)]


def _initiated(group: Grouping) -> bool:
    return any(attempts[0].initiator for attempts in group.confirmations)


def _fits(group: Grouping, span: Span) -> bool:
    slack = NEAR + min(drift(attempts[0]) for attempts in group.confirmations)
    start, end = span.start, span.end
    if end is None and group.start < span.lasted_until and span.first < group.end - SPREAD:
        return True
    if start is None:
        return (group.start < span.first < group.end) or abs(group.end - span.first) <= slack
    if end is None:
        return group.start - slack <= start < max(group.end, group.start + SAME_LENGTH)
    if start <= (group.start + group.end) / 2 <= end or group.start <= start <= end <= group.end:
        return True
    if not span.start_stated and group.start < start < group.end - SPREAD:
        return True
    if group.end - group.start > end - start + SAME_LENGTH:
        return group.start <= (start + end) / 2 <= group.end
    # Transit can carry a short stay in the call past its end.
    if -SAME_LENGTH <= group.start - start <= slack:
        return True
    return not _initiated(group) and -SAME_LENGTH <= group.end - end <= slack


def _running_then(group: Grouping, shares: _Shares) -> list[Span]:
    """A radio that came and went belongs to the call that, for all we know, was still running."""
    earlier = [span for span in shares if span.first <= group.start]
    if not earlier or _initiated(group) or _saw_the_end(group):
        return []
    span = earlier[-1]
    over = span.end is not None or any(map(_saw_the_end, shares[span]))
    return [] if over or group.start - span.first > LONGEST_RUN else [span]


def _over_before(group: Grouping, span: Span, held: list[Grouping]) -> bool:
    """Whether the call had ended.

    If the switch reported no end, its initiator or two radios can show it.
    """
    if span.end_stated or (span.start is not None and group.start <= span.start + NEAR):
        return False
    ends = (_saw_the_end(other) for other in held if other.end < group.start + SPREAD)
    return any(len(saw) > 1 or any(sighting.initiator for sighting in saw) for saw in ends)


def _just_before(span: Span, alone: list[Grouping], spans: Sequence[Span]) -> Grouping | None:
    """The last call found from confirmations before some reports that were delayed."""
    since = max([span.first - REPEAT, *(s.first for s in spans if s.first < span.first)])
    return next((group for group in reversed(alone) if since < group.end <= span.first), None)


def _share_out(group: Grouping, homes: list[Span], shares: _Shares) -> list[Account]:
    """Splits what looked like one call among several reported calls.

    Returns the accounts left over.
    """
    parts: dict[Span | None, list[Account]] = {}
    doubtful = set(group.doubtful)
    attempts = (attempt for confirmation in group.confirmations for attempt in confirmation)
    for account in map(Account, retries.merge(attempts, only_certain=True)):
        fits = sorted(
            (misfit(account, s), n) for n, s in enumerate(homes) if can_belong(account, s)
        )
        parts.setdefault(homes[fits[0][1]] if fits else None, []).append(account)
        if len(fits) > 1 and fits[1][0] - fits[0][0] < TIMER_ERROR:
            doubtful.add(account.best.id)
    for span, accounts in parts.items():
        if span is not None:
            marks = frozenset(doubtful)
            shares[span] += [part._replace(doubtful=marks) for part in _regroup(accounts)]
    return parts.get(None, [])


def _found(span: Span, groups: list[Grouping], latest: bool) -> Found:
    confirmations = retries.merge(
        attempt for group in groups for attempts in group.confirmations for attempt in attempts
    )
    timed = [group for group in groups if any(each[0].trusted for each in group.confirmations)]
    start, end = span.start, span.end
    if start is None:
        start = min([span.first, *(group.start for group in groups)])
    elif timed and not span.start_stated:
        start = _earlier(start, min(group.start for group in timed), timed)
    ended = any(map(_saw_the_end, groups))
    if end is None:
        end = max([start, span.lasted_until, *(group.end for group in timed or groups)])
    elif ended and not span.end_stated:
        end = _earlier(end, max(start, *(group.end for group in timed)), timed)
    is_open = span.end is None and latest and not (ended or span.deserted)
    doubtful = frozenset().union(*(group.doubtful for group in groups))
    return Found(start, end, confirmations, span, is_open, doubtful)


def _earlier(arrival: float, estimate: float, groups: list[Grouping]) -> float:
    """Chooses between an undated report and the radios' estimate.

    Both can only be late, apart from errors of the radios' timers.
    """
    error = SAME_LENGTH + min(drift(each[0]) for group in groups for each in group.confirmations)
    return estimate if estimate < arrival - error else arrival


def _contradicted(group: Grouping, reported: list[Found]) -> bool:
    """Whether the call overlaps a reported one.

    A reference carries one call at a time, so either its times or the switch's are then wrong.
    """
    for call in reported:
        lateness = LEEWAY if call.span and call.span.end_stated else SPREAD
        if group.start < call.end - lateness and group.end > call.start + SPREAD:
            return True
    return False


def _still_doubtful(call: Found, calls: list[Found]) -> frozenset[int]:
    """The switch's times settle a doubt if they rule out every other call near by."""
    if call.contradicted:
        return frozenset(attempts[0].id for attempts in call.confirmations)
    if not call.doubtful:
        return call.doubtful
    return frozenset(
        account.best.id
        for account in _accounts(call)
        if any(attempt.id in call.doubtful for attempt in account.attempts)
        and any(other is not call and _may_hold(other, account) for other in calls)
    )


def _may_hold(call: Found, account: Account) -> bool:
    within = call.start - NEAR <= account.start and account.end <= call.end + NEAR
    short = account.length <= call.end - call.start + LEEWAY
    return within and short and (call.span is None or can_belong(account, call.span))
