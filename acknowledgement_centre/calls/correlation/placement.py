"""Puts each doubtful confirmation into the likeliest of the calls near it. No Django, no I/O."""

from acknowledgement_centre.calls.correlation.cohorts import SECOND_INITIATOR, Account
from acknowledgement_centre.calls.correlation.outlines import (
    PARTIAL,
    Outline,
    around,
    cost_of_sharing,
    left_early,
)
from acknowledgement_centre.calls.correlation.tolerances import (
    NEAR,
    SAME_LENGTH,
    SPREAD,
    drift,
    misfit,
)

_WRONG_EDGE = 2.0  # the cause points to the other end of the call
_MIDDLE = 3.5  # neither there at the start nor at the end
_DECISION_DELAY = 0.5
_RETRY = 2.0
_IN_DOUBT = 2.0  # a lead in cost below this leaves another call at least a seventh as likely


def settle(outlines: list[Outline]) -> None:
    """Places again the accounts that transit could have shifted from a neighbouring call."""
    doubtful = []
    for index, call in enumerate(outlines):
        before = outlines[max(index - 1, 0) : index]
        after = outlines[index + 1 : index + 2]
        sure = []
        for account in call.accounts:
            rivals = [other for other in before if account.end < other.end + SPREAD]
            rivals += [other for other in after if account.start > other.start - SPREAD]
            if rivals:
                doubtful.append((account, [call, *rivals]))
            else:
                sure.append(account)
        if len(sure) < len(call.accounts):
            call.accounts = sure
            call.radios = {account.radio: account for account in sure}
            call.initiated = any(account.best.initiator for account in sure)
    _place(doubtful)


def admit(accounts: list[Account], outlines: list[Outline]) -> list[Account]:
    """Adds accounts that are too weak to define a call to the calls near them, and returns the
    rest.
    """
    doubtful, strays = [], []
    for account in accounts:
        slack = drift(account.best)
        near = around(outlines, account.start - slack, account.end + slack)
        if near:
            doubtful.append((account, [outlines[index] for index in near]))
        else:
            strays.append(account)
    _place(doubtful)
    return strays


def _place(doubtful: list[tuple[Account, list[Outline]]]) -> None:
    """Places the clearest cases first, because a radio that is in one call is less likely to be in
    a second.
    """
    ranked = []
    for account, calls in doubtful:
        if len(calls) == 1:
            _add(account, calls[0])
            continue
        costs = [_cost_of_timing(account, call) for call in calls]
        lowest, second, *_ = sorted(costs)
        ranked.append((lowest - second, account, calls, costs))
    ranked.sort(key=lambda entry: entry[0])
    for _, account, calls, costs in ranked:
        costs = [cost + _cost_of_company(account, c) for cost, c in zip(costs, calls, strict=True)]
        lowest, second, *_ = sorted(costs)
        home = calls[costs.index(lowest)]
        _add(account, home)
        if second - lowest < _IN_DOUBT:
            home.doubtful.append(account.best.id)


def _add(account: Account, call: Outline) -> None:
    call.accounts.append(account)
    call.radios.setdefault(account.radio, account)
    call.initiated |= account.best.initiator


def _cost_of_timing(account: Account, call: Outline) -> float:
    best, length, size = account.best, call.end - call.start, call.opener.size
    late_start, early_end = account.start - call.start, call.end - account.end
    within = _MIDDLE + misfit(max(-late_start, -early_end), 1, size)
    if best.declined:
        cost = min(misfit(abs(late_start - _DECISION_DELAY), 1, size), within + _MIDDLE)
        other_length = best.t_dur > 10 * SAME_LENGTH and abs(best.t_dur / 10 - length) > SAME_LENGTH
        return cost + PARTIAL * other_length
    at_start, at_end = misfit(abs(late_start), 1, size), misfit(abs(early_end), 1, size)
    surplus = account.length - length
    if surplus > SAME_LENGTH:
        return 2 * PARTIAL + min(surplus, NEAR) + min(at_start + _WRONG_EDGE, at_end)
    if left_early(account) or best.initiator:
        at_edge = min(at_start, at_end + _WRONG_EDGE)
    else:
        at_edge = min(at_start + _WRONG_EDGE, at_end)
    partial = PARTIAL + min(at_edge, within)
    if surplus < -SAME_LENGTH:
        return partial
    return min(partial, at_end + surplus * surplus / 1.5 + _WRONG_EDGE * left_early(account))


def _cost_of_company(account: Account, call: Outline) -> float:
    other = call.radios.get(account.radio)
    if other and account.may_repeat(other):
        # Two whole calls can be equally long. Two parts of calls hardly ever are.
        whole = abs(account.length - (call.end - call.start)) <= SAME_LENGTH
        return _RETRY if whole or account.best.declined else -2 * _RETRY
    second_initiator = account.best.initiator and call.initiated
    return cost_of_sharing(account, call) + SECOND_INITIATOR * second_initiator
