"""The dispatchers' legs of a call, as `Call.legs` keeps them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from acknowledgement_centre.calls.correlation.legs import Ending, Leg
from acknowledgement_centre.calls.models import Call

_TIMES = ("began_at", "answered_at", "ended_at")
_ENDINGS = {
    Ending.RELEASED: "Released by the switch",
    Ending.DROPPED: "Cut off by the switch",
    Ending.LEFT: "Hung up",
    Ending.CANCELLED: "Cancelled",
    Ending.REFUSED: "Refused",
}


@dataclass(frozen=True, slots=True)
class DispatcherLeg:
    dispatcher: str
    dialled: bool
    began_at: datetime | None  # None if its beginning was not mirrored
    answered: bool
    answered_at: datetime | None
    ended_at: datetime | None
    ending: str | None
    status: int | None
    messages: list[int]

    @property
    def wait(self) -> timedelta | None:
        """How long it rang before it was answered."""
        return self.answered_at - self.began_at if self.answered_at and self.began_at else None

    @property
    def ending_in_words(self) -> str:
        words = _ENDINGS[Ending(self.ending)] if self.ending else ""
        return f"{words}, SIP {self.status}" if self.status else words


def to_json(legs: Iterable[Leg]) -> list[dict[str, Any]]:
    return [
        {
            "dispatcher": leg.dispatcher,
            "dialled": leg.dialled,
            "began_at": leg.first if leg.set_up else None,
            "answered": leg.answered,
            "answered_at": leg.answered_at,
            "ended_at": leg.ended_at,
            "ending": leg.ending and leg.ending.value,
            "status": leg.status,
            "messages": [seen.id for seen in leg.seen],
        }
        for leg in legs
    ]


def legs_of(call: Call) -> list[DispatcherLeg]:
    """In the order in which they began. A call whose signalling was not mirrored has none."""
    return [
        DispatcherLeg(**leg | {name: _moment(leg[name]) for name in _TIMES})
        for leg in call.legs or ()
    ]


def _moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)
