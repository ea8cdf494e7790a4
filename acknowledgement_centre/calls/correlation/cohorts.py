"""Finds the radios that heard the same stretch of a call. No Django, no I/O.

Transit shifts a radio's interval but leaves its length alone, so radios that heard a call from
start to end stand out: one duration, and ends within the spread of transit.
"""

from itertools import accumulate
from math import inf, log

from acknowledgement_centre.calls.correlation import retries
from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.calls.correlation.tolerances import (
    LONGEST_CALL,
    SAME_LENGTH,
    SHORT_PAUSE,
    SPREAD,
    TRANSIT_SPREAD,
)

# Costs are minus the logarithm of a likelihood: the cheapest explanation wins.
ANOTHER_CALL = 5.0
NO_INITIATOR = 2.0
SECOND_INITIATOR = 4.0
RADIO_TWICE = 7.0
_POSSIBLE_RETRY = 2.0
_END_VARIANCE, _LENGTH_VARIANCE = 7.0, 0.4
_CUT_SPACING = 0.3  # bounds the search for cuts, however many radios there are


class Account:
    """One confirmation, represented by its best attempt."""

    __slots__ = ("attempts", "best", "end", "length", "radio", "start")

    def __init__(self, attempts: list[Sighting]) -> None:
        self.attempts = attempts
        self.best = best = attempts[0]
        self.radio = best.radio or best.msisdn or retries.radio(best)
        self.end = best.end
        length = best.t_dur / 10
        self.length = 0.0 if best.declined or length > LONGEST_CALL else length
        self.start = self.end - self.length

    def may_repeat(self, other: "Account") -> bool:
        """Whether two accounts of one radio could be attempts at one confirmation."""
        first, second = (self, other) if self.end <= other.end else (other, self)
        same_role = first.best.initiator == second.best.initiator
        return same_role and retries.repeats(first.attempts, second.best)


class Cohort:
    """Accounts of about one length and end. `start` and `end` include the typical transit."""

    __slots__ = ("accounts", "end", "initiated", "length", "size", "start")

    def __init__(self, accounts: list[Account]) -> None:
        self.accounts = accounts  # in order of end
        if len(accounts) == 1:
            self.size, self.initiated = 1, accounts[0].best.initiator
            self.length = accounts[0].length
        else:
            self.size = len({account.radio for account in accounts})
            self.initiated = any(account.best.initiator for account in accounts)
            self.length = sorted([account.length for account in accounts])[len(accounts) // 2]
        self.end = (accounts[0].end + accounts[-1].end) / 2
        self.start = self.end - self.length


def gather(accounts: list[Account]) -> list[Cohort]:
    """Groups accounts into cohorts. The accounts must be in order of end."""
    cohorts = []
    for run in _runs(accounts):
        span = run[-1].end - run[0].end
        if span <= TRANSIT_SPREAD or span <= min(run[0].length, SPREAD):
            cohorts.append(Cohort(run))
        else:
            cohorts += map(Cohort, _cut(run))
    return cohorts


def _runs(accounts: list[Account]) -> list[list[Account]]:
    """Accounts of about one length whose ends follow each other closely."""
    runs: list[list[Account]] = []
    totals: list[float] = []
    by_length: dict[int, int] = {}
    for account in accounts:
        length = account.length
        slot = int(length / SAME_LENGTH)
        found, closest = None, SAME_LENGTH
        for near in (slot, slot - 1, slot + 1):
            index = by_length.get(near)
            if index is not None and account.end - runs[index][-1].end <= SPREAD:
                difference = abs(length - totals[index] / len(runs[index]))
                if difference < closest:
                    found, closest = index, difference
        if found is None:
            by_length[slot] = len(runs)
            runs.append([account])
            totals.append(length)
        else:
            runs[found].append(account)
            totals[found] += length
    return runs


def _cut(run: list[Account]) -> list[list[Account]]:
    """The likeliest division of a run that may hold several calls of one length."""
    cuts = [0]
    for at in range(1, len(run)):
        if run[at].end - run[cuts[-1]].end >= _CUT_SPACING:
            cuts.append(at)
    cuts.append(len(run))
    ends = _Scatter([account.end - run[0].end for account in run])
    lengths = _Scatter([account.length for account in run])
    initiators = [0, *accumulate(account.best.initiator for account in run)]
    twice = _repeated_radios(run, cuts)
    costs, previous = [0.0] + [inf] * (len(cuts) - 1), [0] * len(cuts)
    middles = [-inf] * len(cuts)
    for last in range(1, len(cuts)):
        to, repeated = cuts[last], 0.0
        for first in range(last - 1, -1, -1):
            since = cuts[first]
            span, count = run[to - 1].end - run[since].end, to - since
            if span > SPREAD + 2:
                break
            repeated += sum(cost for at, cost in twice[first].items() if at < last)
            started = initiators[to] - initiators[since]
            cost = (
                costs[first]
                + ANOTHER_CALL
                + (SECOND_INITIATOR * (started - 1) if started else NO_INITIATOR)
                + repeated
                + ends.within(since, to) / (2 * _END_VARIANCE)
                + lengths.within(since, to) / (2 * _LENGTH_VARIANCE)
                + 2 * max(span - TRANSIT_SPREAD, 0) ** 2
                - count * log(count)  # or halving any crowd would seem to explain it better
            )
            middle = run[since].end + span / 2
            pause = middle - middles[first] - run[since].length
            cost += max(SHORT_PAUSE + 1 - pause, 0) ** 2 / 2
            if cost < costs[last]:
                costs[last], previous[last], middles[last] = cost, first, middle
    pieces, last = [], len(cuts) - 1
    while last:
        pieces.append(run[cuts[previous[last]] : cuts[last]])
        last = previous[last]
    return pieces[::-1]


def _repeated_radios(run: list[Account], cuts: list[int]) -> list[dict[int, float]]:
    """For each piece between two cuts, the cost of sharing a call with each later piece."""
    costs: list[dict[int, float]] = [{} for _ in cuts]
    seen: dict[str, tuple[int, Account]] = {}
    for piece in range(len(cuts) - 1):
        for account in run[cuts[piece] : cuts[piece + 1]]:
            if account.radio in seen:
                earlier, other = seen[account.radio]
                cost = _POSSIBLE_RETRY if other.may_repeat(account) else RADIO_TWICE
                costs[earlier][piece] = costs[earlier].get(piece, 0.0) + cost
            seen[account.radio] = piece, account
    return costs


class _Scatter:
    """The sum of squared deviations of any slice of some values, in constant time."""

    def __init__(self, values: list[float]) -> None:
        self._sums = [0.0, *accumulate(values)]
        self._squares = [0.0, *accumulate(value * value for value in values)]

    def within(self, since: int, to: int) -> float:
        total = self._sums[to] - self._sums[since]
        return self._squares[to] - self._squares[since] - total * total / (to - since)
