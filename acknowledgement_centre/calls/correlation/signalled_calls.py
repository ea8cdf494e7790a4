"""Which dispatchers' legs in one area are one call, and what they prove. No Django, no I/O."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from acknowledgement_centre.calls.correlation.call_reports import LONGEST_RUN
from acknowledgement_centre.calls.correlation.legs import Ending, Leg, Seen
from acknowledgement_centre.confirmations.wire.signalling import Step

TOGETHER = 2.0  # seconds within which a switch rings, or clears, all the legs of a call
HUNTING = 5.0  # within which it tries another dispatcher after one has failed
_REDIRECTED = 1.0  # within which it tries the same number again


@dataclass(frozen=True, slots=True)
class SignalledCall:
    legs: tuple[Leg, ...]  # in the order in which they began

    @property
    def first(self) -> float:
        return self.legs[0].first

    @property
    def start(self) -> Seen | None:
        """The first message, unless the call was already running then."""
        return self.legs[0].seen[0] if self.legs[0].set_up else None

    @property
    def start_exact(self) -> bool:
        """A dispatcher who dials the group may only be joining its call."""
        return not self.legs[0].dialled and self.legs[0].invited_at == self.first

    @property
    def over(self) -> bool:
        """Whether no leg is left. One that only rang cannot outlast the release of the others."""
        left = [leg for leg in self.legs if leg.ended_at is None and (leg.set_up or leg.answered)]
        release = self.release
        return all(not leg.answered and release and leg.first < release.at for leg in left)

    @property
    def release(self) -> Seen | None:
        """The switch's BYE, if it was among the last things that happened."""
        released = [leg for leg in self.legs if leg.ending is Ending.RELEASED]
        leg = max(released, key=lambda leg: leg.ended_at or 0, default=None)
        if leg is None or self.lasted_until - (leg.ended_at or 0) > TOGETHER:
            return None
        return next(s for s in leg.seen if s.at == leg.ended_at and s.signal.step is Step.HUNG_UP)

    @property
    def end(self) -> Seen | None:
        """Only the switch's release of the last leg shows that the radios' call has ended.

        A call goes on when a dispatcher hangs up or refuses, and when the switch gives up ringing.
        """
        return self.release if self.over else None

    @property
    def lasted_until(self) -> float:
        moments = ((leg.first, leg.answered_at, leg.ended_at) for leg in self.legs)
        return max(moment for each in moments for moment in each if moment is not None)


def gather(legs: Iterable[Leg]) -> list[SignalledCall]:
    """Takes the legs of one group call reference in the order in which they began."""
    calls: list[SignalledCall] = []
    for wave in _waves(legs):
        if calls and _continues(calls[-1], wave):
            calls[-1] = SignalledCall((*calls[-1].legs, *wave))
        else:
            calls.append(SignalledCall(tuple(wave)))
    return calls


def _waves(legs: Iterable[Leg]) -> Iterator[list[Leg]]:
    """The legs that began together. They are of one call, so any of them can show it to be new."""
    wave: list[Leg] = []
    for leg in legs:
        if wave and (
            leg.first - wave[0].first > TOGETHER
            or leg.set_up != wave[0].set_up
            or any(leg.dispatcher == other.dispatcher for other in wave)
        ):
            yield wave
            wave = []
        wave.append(leg)
    if wave:
        yield wave


def _continues(call: SignalledCall, wave: Sequence[Leg]) -> bool:
    began = wave[0].first
    pause, released = began - call.lasted_until, call.release is not None
    if began - call.first > LONGEST_RUN:
        return False
    if pause < 0:
        return True
    if not wave[0].set_up:  # the rest of a leg whose beginning was lost
        return not call.end or pause <= HUNTING
    if released:  # whatever leg seems to be left has lost its BYE
        return False
    dispatchers = {leg.dispatcher for leg in wave}
    again = [leg for leg in call.legs if leg.dispatcher in dispatchers]
    if not call.over:
        # Nobody is called into a call twice at once. A second route is tried within moments.
        return began - call.first <= TOGETHER or all(leg.ended_at is not None for leg in again)
    if any(leg.answered for leg in again):
        return False
    return pause <= (_REDIRECTED if again else HUNTING)
