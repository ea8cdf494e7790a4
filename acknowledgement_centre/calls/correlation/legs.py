"""Follows each dispatcher's leg of a group call through its SIP messages. No Django, no I/O.

The messages may have come in any order, twice, from both sides of a proxy, or not at all.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from acknowledgement_centre.calls.correlation.call_reports import LONGEST_RUN
from acknowledgement_centre.confirmations.wire.signalling import Signal, Step

_OF_THE_INVITE = (Step.INVITED, Step.RINGING, Step.ANSWERED, Step.FAILED)
_TERMINATED = 487  # RFC 3261, 9.2: the response to a cancelled INVITE


class Seen(NamedTuple):
    at: float
    id: int  # of the message
    signal: Signal


class Ending(StrEnum):
    RELEASED = "released"  # the switch cleared it normally
    DROPPED = "dropped"  # the switch cleared it for another reason, such as pre-emption
    LEFT = "left"  # the dispatcher hung up
    CANCELLED = "cancelled"
    REFUSED = "refused"


@dataclass(frozen=True, slots=True)
class Leg:
    dispatcher: str
    seen: tuple[Seen, ...]  # in order of time
    dialled: bool  # the dispatcher called the group, and was not rung
    set_up: bool  # it was seen being set up, so it began at about `first`
    invited_at: float | None
    answered: bool
    answered_at: float | None  # None also if only later messages show that it was answered
    ended_at: float | None
    ending: Ending | None
    status: int | None  # of a refusal

    @property
    def first(self) -> float:
        return self.seen[0].at


def follow(messages: Iterable[Seen]) -> list[Leg]:
    """The legs, in the order in which they began."""
    current: dict[tuple[str, str], list[Seen]] = {}
    dialogues: list[list[Seen]] = []
    for seen in sorted(messages, key=lambda seen: (seen.at, _key(seen), seen.id)):
        if (own := current.get(key := _key(seen))) is None or seen.at - own[0].at > LONGEST_RUN:
            dialogues.append(own := [])
            current[key] = own
        own.append(seen)
    return [_leg(own) for own in dialogues]


def _key(seen: Seen) -> tuple[str, str]:
    return seen.signal.dispatcher, seen.signal.call_id


def _leg(seen: Sequence[Seen]) -> Leg:
    invites, answers = _at(seen, Step.INVITED), _at(seen, Step.ANSWERED)
    setting_up, byes = _at(seen, *_OF_THE_INVITE, Step.CANCELLED), _at(seen, Step.HUNG_UP)
    answered = bool(answers or byes) or _acknowledges_an_answer(seen)
    end = _last_bye(answers, byes) if answered else _failure(seen)
    ending = _ending(end.signal) if end else None
    return Leg(
        dispatcher=seen[0].signal.dispatcher,
        seen=tuple(seen),
        dialled=bool(setting_up) and not (invites or setting_up)[0].signal.from_switch,
        set_up=bool(invites or answers or _at(seen, Step.RINGING)),
        invited_at=invites[0].at if invites else None,
        answered=answered,
        answered_at=answers[0].at if answers else None,
        ended_at=end.at if end else None,
        ending=ending,
        status=end.signal.status if end and ending is Ending.REFUSED else None,
    )


def _at(seen: Sequence[Seen], *steps: Step) -> list[Seen]:
    return [each for each in seen if each.signal.step in steps]


def _acknowledges_an_answer(seen: Sequence[Seen]) -> bool:
    """The ACK of a 2xx is a transaction of its own, and that of a refusal is not (17.1.1.3)."""
    branches = {each.signal.branch for each in _at(seen, *_OF_THE_INVITE)}
    if not branches or _at(seen, Step.FAILED, Step.CANCELLED):
        return False
    return any(ack.signal.branch not in branches for ack in _at(seen, Step.ACKNOWLEDGED))


def _last_bye(answers: Sequence[Seen], byes: Sequence[Seen]) -> Seen | None:
    """A forked INVITE can be answered twice, and then each dialogue has to end."""
    firsts = {bye.signal.dialogue: bye for bye in reversed(byes)}
    dialogues = {answer.signal.dialogue for answer in answers}
    if len(dialogues) > 1 and dialogues - firsts.keys():
        return None
    return max(firsts.values(), key=lambda bye: bye.at, default=None)


def _failure(seen: Sequence[Seen]) -> Seen | None:
    """What ended the latest INVITE on the hop nearest its sender.

    A challenge is followed by another INVITE, and one branch of a fork may fail while others ring.
    """
    ends = _at(seen, Step.FAILED, Step.CANCELLED)
    if not (attempts := _at(seen, *_OF_THE_INVITE)):
        return ends[0] if ends else None
    ranks = {each.signal.branch: (-each.signal.sequence, each.signal.hops) for each in attempts}
    nearest = min(ranks.values())
    deciding = [branch for branch, rank in ranks.items() if rank == nearest]
    firsts = {end.signal.branch: end for end in reversed(ends)}
    if not all(branch in firsts for branch in deciding):
        return None
    return max((firsts[branch] for branch in deciding), key=lambda end: end.at)


def _ending(signal: Signal) -> Ending:
    if signal.step is Step.HUNG_UP:
        if not signal.from_switch:
            return Ending.LEFT
        return Ending.RELEASED if signal.normal else Ending.DROPPED
    cancelled = signal.step is Step.CANCELLED or signal.status == _TERMINATED
    return Ending.CANCELLED if cancelled else Ending.REFUSED
