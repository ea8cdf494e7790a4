"""The alarm for a call that no dispatcher answered. It uses no database and no clock."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from acknowledgement_centre.calls.correlation.signalled_calls import HUNTING
from acknowledgement_centre.calls.dispatcher_legs import DispatcherLeg

_MOST_NAMED = 5


class Unanswered(NamedTuple):
    text: str
    since: datetime


def unanswered(
    legs: Sequence[DispatcherLeg], started_at: datetime, patience: timedelta, ahead: timedelta
) -> Unanswered | None:
    """`ahead` is how far the mirror's clock runs ahead, which must not put the alarm off."""
    rung = [leg for leg in legs if not leg.dialled and (leg.began_at or leg.ended_at)]
    if not rung or any(leg.answered for leg in legs):
        return None
    since = min((leg.began_at for leg in rung if leg.began_at), default=started_at) + patience
    ends = [leg.ended_at for leg in rung if leg.ended_at]
    if len(ends) == len(rung):  # nobody can answer now, unless the switch tries somebody else
        since = min(since, max(ends) + timedelta(seconds=HUNTING))
    names = list(dict.fromkeys(leg.dispatcher or "an unknown number" for leg in rung))
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    who = ", ".join(names[:_MOST_NAMED]) + more
    return Unanswered(
        f"No dispatcher has answered this call. The switch rang {who}.", since - ahead
    )
