"""Decides which calls there were, from the cohorts. No Django, no I/O."""

from bisect import bisect, insort
from operator import attrgetter

from acknowledgement_centre.calls.correlation.cohorts import (
    ANOTHER_CALL,
    NO_INITIATOR,
    RADIO_TWICE,
    SECOND_INITIATOR,
    Account,
    Cohort,
)
from acknowledgement_centre.calls.correlation.tolerances import (
    NEAR,
    SAME_LENGTH,
    SHORT_PAUSE,
    SPREAD,
    misfit,
)
from acknowledgement_centre.confirmations.wire.uui import CAUSE_LEFT_BY_USER

PARTIAL = 3.5  # the cost of a radio that heard only part of a call, and gives no cause
_PARTIAL_WITH_CAUSE = 1.0
_MOST_PARTIAL = 10.0
_NOBODY_HEARD_ALL = 3.0
_ONE_RADIO = 1.5
_CERTAIN = -1e9
_FREAK_LENGTH = 600.0  # seconds; longer than this, one radio's report counts for little

_start = attrgetter("start")


class Outline:
    """A call that is still being worked out. `start` and `end` include the typical transit."""

    __slots__ = ("accounts", "closer", "doubtful", "end", "initiated", "opener", "radios", "start")

    def __init__(self, cohort: Cohort) -> None:
        self.opener = self.closer = cohort  # whose reports give the start and the end
        self.start, self.end, self.initiated = cohort.start, cohort.end, cohort.initiated
        self.accounts = list(cohort.accounts)
        self.radios = {account.radio: account for account in cohort.accounts}
        self.doubtful: list[int] = []  # as in a `Grouping`

    def times(self) -> tuple[float, float]:
        """Uses the earliest estimates, because transit can only make an estimate later."""
        opener = self.opener
        length = next((a.length for a in opener.accounts if a.best.initiator), opener.length)
        start = opener.accounts[0].end - length
        return start, max(start, self.closer.accounts[0].end)


def draw(cohorts: list[Cohort]) -> list[Outline]:
    """Returns the calls in order of time.

    The best evidence is used first, so that an outlier can only join a call that exists already.
    """
    outlines: list[Outline] = []
    queue = sorted(cohorts, key=_rank)
    for cohort in queue:
        if (home := _home(cohort, outlines)) is not None:
            _join(cohort, outlines, home)
        elif _is_coincidence(cohort, outlines):
            queue += [Cohort([account]) for account in cohort.accounts]
        else:
            insort(outlines, Outline(cohort), key=_start)
    return outlines


def _rank(cohort: Cohort) -> tuple[bool, bool, bool, float]:
    alone = cohort.size == 1
    return alone, alone and cohort.length > _FREAK_LENGTH, not cohort.initiated, -cohort.length


def _home(cohort: Cohort, outlines: list[Outline]) -> int | None:
    home, lowest = None, 0.0
    for index in around(outlines, cohort.start, cohort.end):
        cost = _cost_of_joining(cohort, outlines[index])
        if cost < lowest:
            home, lowest = index, cost
    return home


def _is_coincidence(cohort: Cohort, outlines: list[Outline]) -> bool:
    """A late entrant of one call and an early leaver of the next can look like a call between."""
    if len(cohort.accounts) == 1:
        return False
    if any(account.best.initiator and not left_early(account) for account in cohort.accounts):
        return False
    return all(_home(Cohort([account]), outlines) is not None for account in cohort.accounts)


def around(outlines: list[Outline], start: float, end: float) -> list[int]:
    """The indices of the calls that are near either end of a stretch of time."""
    last = bisect(outlines, end + NEAR, key=_start)
    first = last
    while first and last - first < 5 and outlines[first - 1].end >= start - NEAR:
        first -= 1
    return list(range(first, last))


def left_early(account: Account) -> bool:
    """Whether its cause shows that it left early.

    An initiator ends a call by leaving it, so from an initiator the cause "left by user" does not
    count.
    """
    best = account.best
    return bool(best.cause & ~CAUSE_LEFT_BY_USER if best.initiator else best.cause)


def _cost_of_joining(cohort: Cohort, call: Outline) -> float:
    """Negative when the cohort is likelier part of this call than a call of its own."""
    depth = min(cohort.end - call.start, call.end - cohort.start)
    if depth > SPREAD:  # one reference carries one call at a time
        return _CERTAIN + min(abs(cohort.end - call.end), abs(cohort.start - call.start) + SPREAD)
    edge = call.closer if cohort.start + cohort.end > call.start + call.end else call.opener
    sizes = cohort.size, edge.size
    length = call.end - call.start

    nested = misfit(min(cohort.length, length) - depth, *sizes)
    if abs(cohort.length - length) > SAME_LENGTH:
        nested += _cost_of_partial(cohort if cohort.length < length else edge)
    staggered = _cost_of_partial(cohort) + _cost_of_partial(edge) + _NOBODY_HEARD_ALL
    together = min(nested, staggered + misfit(-depth, *sizes))
    if cohort.initiated if cohort.start > call.start else call.initiated:
        together += misfit(abs(cohort.start - call.start), *sizes)
    twice = sum(cost_of_sharing(account, call) for account in cohort.accounts)
    together += min(twice, 2 * RADIO_TWICE)

    apart = ANOTHER_CALL + misfit(depth + SHORT_PAUSE, *sizes)
    if cohort.initiated and call.initiated:
        together += SECOND_INITIATOR
    else:
        apart += NO_INITIATOR
    if min(sizes) == 1:
        apart += _ONE_RADIO
    return together - apart


def cost_of_sharing(account: Account, call: Outline) -> float:
    """The cost of adding this account to a call that holds another account of the same radio."""
    other = call.radios.get(account.radio)
    if other is None or account.may_repeat(other):
        return 0.0
    if account.length and account.length + other.length <= call.end - call.start + SAME_LENGTH:
        return 0.0 if left_early(account) or left_early(other) else _PARTIAL_WITH_CAUSE
    return PARTIAL if left_early(min(account, other, key=_start)) else RADIO_TWICE


def _cost_of_partial(cohort: Cohort) -> float:
    costs = (_PARTIAL_WITH_CAUSE if left_early(a) else PARTIAL for a in cohort.accounts[:10])
    return min(sum(costs) * cohort.size / len(cohort.accounts), _MOST_PARTIAL)


def _join(cohort: Cohort, outlines: list[Outline], index: int) -> None:
    """Adds the cohort, and extends the call where the cohort's evidence is better."""
    call = outlines[index]
    call.accounts += cohort.accounts
    for account in cohort.accounts:
        call.radios.setdefault(account.radio, account)
    if cohort.length <= call.end - call.start + SAME_LENGTH:
        margin = SPREAD  # transit alone could explain the difference
    else:
        margin = -SPREAD if cohort.size > 1 else 0.0
    # An initiator was there from the start, whatever one other radio says.
    opens = _outweighs(cohort, call.opener) and (cohort.size > 1 or not call.initiated)
    if index:
        before = outlines[index - 1]
        opens &= cohort.start > max(before.start, before.end - SPREAD)
    closes = _outweighs(cohort, call.closer)
    if index + 1 < len(outlines):
        closes &= cohort.end < outlines[index + 1].start + SPREAD
    if opens and call.start - cohort.start > margin:
        call.opener, call.start = cohort, cohort.start
    if closes and cohort.end - call.end > margin:
        call.closer, call.end = cohort, cohort.end
    call.initiated |= cohort.initiated


def _outweighs(cohort: Cohort, witness: Cohort) -> bool:
    """Whether the cohort may move a start or an end that only `witness` supports."""
    if cohort.size > 1:
        return True
    if cohort.length > _FREAK_LENGTH and cohort.length > 2 * witness.length:
        return False
    return witness.size <= 2 or all(a.best.cause for a in witness.accounts[:10])
