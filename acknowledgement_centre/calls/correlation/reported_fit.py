"""Whether a confirmation can be of a call that the switch reported. No Django, no I/O."""

from acknowledgement_centre.calls.correlation.call_reports import Span
from acknowledgement_centre.calls.correlation.cohorts import Account
from acknowledgement_centre.calls.correlation.tolerances import (
    NEAR,
    SAME_LENGTH,
    TRANSIT_SPREAD,
    drift,
)

# Seconds by which a radio may seem to be in a call before it began, or for longer than it lasted:
# two timers, setting the call up, and the switch's clock.
LEEWAY = 5.0


def can_belong(account: Account, span: Span) -> bool:
    """Whether the confirmation fits the reported call.

    Transit and a stopped timer can make an estimate late, but cannot lengthen a radio's time in the
    call.
    """
    slack = drift(account.best)
    if span.end is not None and account.best.trusted and account.end > span.end + NEAR + slack:
        return False
    if span.start is None or not span.start_stated:
        return True  # the call may have begun at any time before the report arrived
    lead = LEEWAY
    if span.end is not None:
        surplus = account.length - (span.end - span.start)
        if surplus > LEEWAY:
            return False
        if abs(surplus) <= SAME_LENGTH:
            lead = NEAR  # with the very length of the call, the clocks are likelier to blame
    return account.start >= span.start - lead - slack


def misfit(account: Account, span: Span) -> float:
    """How badly the confirmation fits, in seconds.

    Transit delays it, but does not change its duration.
    """
    edges = [(account.start, span.start), (account.end, span.end)]
    if account.best.declined or (span.start is None and span.end is None):
        edges = [(account.end, span.first)]
    lags = [estimate - reported for estimate, reported in edges if reported is not None]
    unexplained = [max(-lag, lag - TRANSIT_SPREAD - 1, 0) + abs(lag) / 100 for lag in lags]
    return sum(unexplained) / len(lags) + abs(lags[0] - lags[-1])
