"""Which confirmations are one call. No Django, no I/O. See `docs/reference/correlation.md`."""

from collections.abc import Sequence

from acknowledgement_centre.calls.correlation import (
    cohorts,
    outlines,
    placement,
    radios,
    retries,
    tolerances,
)
from acknowledgement_centre.calls.correlation.cohorts import Account
from acknowledgement_centre.calls.correlation.outlines import Outline
from acknowledgement_centre.calls.correlation.sighting import Grouping, Sighting
from acknowledgement_centre.confirmations.wire.uui import T_REL_MAX


def reach(sighting: Sighting) -> tuple[float, float]:
    """The stretch of time in which this attempt could relate to another."""
    length = sighting.t_dur / 10
    if sighting.declined or length > tolerances.LONGEST_CALL:
        length = 0.0
    transit = tolerances.RETRY_INTERVAL if sighting.t_rel == T_REL_MAX else tolerances.NEAR
    drift = tolerances.drift(sighting)
    return sighting.end - length - transit - drift, sighting.end + drift


def correlate(sightings: Sequence[Sighting]) -> list[Grouping]:
    """Groups the attempts of one group call reference into calls, oldest first."""
    heard: list[Account] = []
    untrusted: list[Account] = []
    declined: list[Account] = []
    for attempts in retries.merge(radios.identify(sightings), only_certain=True):
        account = Account(attempts)
        best = account.best
        if best.declined:
            declined.append(account)
        elif best.trusted and best.t_dur <= 10 * tolerances.LONGEST_CALL:
            heard.append(account)
        else:
            untrusted.append(account)

    # Weaker evidence joins the calls of stronger evidence, and makes a call only far from those.
    calls: list[Outline] = []
    for accounts in (heard, untrusted, declined):
        strays = placement.admit(accounts, calls) if calls and accounts else accounts
        if strays:
            drawn = outlines.draw(cohorts.gather(strays))
            if len(drawn) > 1:
                placement.settle(drawn)
            calls += [call for call in drawn if call.accounts]
            calls.sort(key=lambda call: call.start)
    return sorted(map(_grouping, calls), key=lambda grouping: grouping.start)


def _grouping(call: Outline) -> Grouping:
    confirmations = [account.attempts for account in call.accounts]
    if len(call.radios) < len(confirmations):
        confirmations = retries.merge(s for attempts in confirmations for s in attempts)
    return Grouping(*call.times(), confirmations, frozenset(call.doubtful))
