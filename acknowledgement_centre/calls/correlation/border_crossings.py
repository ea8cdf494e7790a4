"""A radio that crosses a border in mid-call confirms each part to its network. No Django."""

from collections.abc import Mapping

from acknowledgement_centre.calls.correlation import retries
from acknowledgement_centre.calls.correlation.sighting import Grouping
from acknowledgement_centre.calls.correlation.tolerances import SPREAD
from acknowledgement_centre.confirmations.wire.uui import CAUSE_RADIO_LINK_LOST

CHANGEOVER = 45.0  # seconds to find the other network, register, and hear the call again


def join_parts(groups: list[Grouping], origins: Mapping[int, str]) -> list[Grouping]:
    """`origins` holds the messages that others received."""
    joined: list[Grouping] = []
    for group in groups:
        if joined and _continues(joined[-1], group, origins):
            first = joined.pop()
            confirmations = first.confirmations + group.confirmations
            doubtful = first.doubtful | group.doubtful
            group = Grouping(first.start, max(first.end, group.end), confirmations, doubtful)
        joined.append(group)
    return joined


def _continues(first: Grouping, second: Grouping, origins: Mapping[int, str]) -> bool:
    cut_off = {
        retries.radio(best): best
        for best, *_ in first.confirmations
        if (best.msisdn or best.fnr)
        and best.cause & CAUSE_RADIO_LINK_LOST
        and best.end >= first.end - SPREAD
    }
    # A radio that saw the call end, or one that started the next, tells of two calls.
    if len(cut_off) < sum(best.end >= first.end - SPREAD for best, *_ in first.confirmations):
        return False
    if any(best.initiator for best, *_ in second.confirmations):
        return False
    return any(
        (before := cut_off.get(retries.radio(best)))
        and origins.get(before.id) != origins.get(best.id)
        and -SPREAD <= best.start - before.end <= CHANGEOVER
        for best, *_ in second.confirmations
    )
