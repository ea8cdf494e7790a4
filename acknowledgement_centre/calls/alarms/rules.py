"""Decides from the facts of a call which alarms are due. It uses no database and no clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from acknowledgement_centre.calls.alarms.unanswered import Unanswered
from acknowledgement_centre.calls.correlation.tolerances import LONGEST_CALL

# A radio waits up to MAX_RAND, 30 s (FIS 5.1), and its message takes up to 10 s.
NORMAL_DELAY = timedelta(seconds=45)
REQUIRED_DELAY = timedelta(minutes=5)
EMERGENCY_PRIORITY = 5  # PL_CALL of eMLPP level 0
_LONGEST_CALL = timedelta(seconds=LONGEST_CALL)
_WHILE_RUNNING = timedelta(seconds=15)


@dataclass(frozen=True, slots=True)
class Witness:
    """A radio that confirmed."""

    confirmation: int
    msisdn: str
    name: str
    received_at: datetime
    initiator: bool = False
    train: bool = True
    left_early: bool = False
    lost: str = ""  # its link or its power, in words
    outside: bool = False
    pl_call: int = EMERGENCY_PRIORITY
    with_caller: bool = False  # it is on the train that made the call
    reached: bool = True  # its train was warned, or readably decided to stay out


class Unwarned(NamedTuple):
    """A train that is silent, or that stayed out although it should have stopped."""

    msisdn: str  # of the radio that decides its standing; empty if none is known
    name: str
    key: str = ""
    radios: tuple[str, ...] = ()  # every MSISDN that is known on it
    reason: str = ""
    ring: str = ""


@dataclass(frozen=True, slots=True)
class Facts:
    call: int
    emergency: bool  # by its group
    running: bool
    ended_at: datetime
    witnesses: tuple[Witness, ...] = ()
    missing: tuple[Unwarned | tuple[str, str], ...] = ()  # the silent trains
    stayed_out: tuple[tuple[Unwarned, Witness], ...] = ()  # each with the radio that said so
    wrong_sector: str = ""  # a sentence, if the caller was certainly not in the call's sector
    needs_level_0: bool = True  # of the emergency groups, only 299 and 599 do (SRS 13.1.2)
    unfounded: bool = False  # only a stopped timer or a resend says that there was a call then
    unanswered: Unanswered | None = None  # set only for an emergency, by its group or its priority


@dataclass(frozen=True, slots=True)
class Ground:
    """The reason for an alarm, which holds from `since` unless more evidence comes."""

    kind: str
    msisdn: str
    text: str
    anchor: int  # a message that takes the alarm along, should the call be split
    since: datetime
    train: str = ""  # its key, if the alarm is about a train
    radios: tuple[str, ...] = ()  # of that train


def grounds(facts: Facts, now: datetime) -> list[Ground]:
    return [
        *(ground for ground in (*_of_silence(facts), *_of_legs(facts)) if ground.since <= now),
        *_of_sectors(facts),
        *_of_witnesses(facts),
    ]


def next_look(facts: Facts, now: datetime) -> datetime | None:
    """When to assess the call again.

    This is set even if no train is missing yet, because a position may come late.
    """
    due = [ground.since for ground in _of_legs(facts) if ground.since > now]
    return min(filter(None, [*due, _next_look_at_trains(facts, now)]), default=None)


def _next_look_at_trains(facts: Facts, now: datetime) -> datetime | None:
    if facts.running:
        return now + _WHILE_RUNNING if now < facts.ended_at + _LONGEST_CALL else None
    ends = (facts.ended_at + wait for wait in (NORMAL_DELAY, REQUIRED_DELAY))
    return next((end for end in ends if end > now), None)


def _of_legs(facts: Facts) -> Iterator[Ground]:
    if facts.unanswered:
        yield Ground("unanswered", "", facts.unanswered.text, facts.call, facts.unanswered.since)


def _of_silence(facts: Facts) -> Iterator[Ground]:
    if facts.running:  # radios confirm only afterwards
        return
    if facts.unfounded:
        return
    urgent = facts.emergency or any(w.pl_call == EMERGENCY_PRIORITY for w in facts.witnesses)
    if not urgent:  # nor do they confirm an ordinary call
        return
    if text := _unheard(facts.witnesses):
        yield Ground("unheard", "", text, facts.call, facts.ended_at + NORMAL_DELAY)
    for train in (Unwarned(*each) for each in facts.missing):
        words = "was expected, and has sent no confirmation in 5 minutes"
        yield _about(train, "silent", words, facts.call, facts.ended_at + REQUIRED_DELAY)


def _unheard(witnesses: tuple[Witness, ...]) -> str:
    """The alarm's text, or nothing if the call reached a train other than the caller's own."""
    on_trains = [witness for witness in witnesses if witness.train]
    others = [witness for witness in on_trains if not (witness.initiator or witness.with_caller)]
    if any(witness.reached for witness in others):
        return ""
    who = "other train" if len(others) < len(on_trains) else "train"
    if others:
        return f"No {who} is known to have heard this call: no confirmation shows a driver in it."
    return f"No {who} has confirmed this call."


def _of_sectors(facts: Facts) -> Iterator[Ground]:
    for train, witness in facts.stayed_out:
        words = "should have stopped, but stayed out of the call"
        yield _about(train, "stayed_out", words, witness.confirmation, witness.received_at)
    if facts.wrong_sector:
        # The call's sector is known from the initiator's confirmation, however late that comes.
        since = max([facts.ended_at, *(w.received_at for w in facts.witnesses if w.initiator)])
        yield Ground("wrong_sector", "", facts.wrong_sector, facts.call, since)


def _about(train: Unwarned, kind: str, words: str, anchor: int, since: datetime) -> Ground:
    who = _who(train.name, train.msisdn) if train.msisdn or not train.name else train.name
    parts = f"{who} {words}.", train.ring and f"Ring {train.ring}.", train.reason
    text = " ".join(filter(None, parts))
    return Ground(kind, train.msisdn, text, anchor, since, train.key, train.radios)


def _of_witnesses(facts: Facts) -> Iterator[Ground]:
    for witness in facts.witnesses:
        said = {}
        if witness.lost:
            said["lost_radio"] = f"lost {witness.lost} during the call"
        elif witness.left_early and not witness.initiator:
            said["left_early"] = "left the call before its end"
        if witness.outside:
            said["outside"] = "confirmed, but its known position is outside the area"
        for kind, words in said.items():
            text = f"{_who(witness.name, witness.msisdn)} {words}."
            yield Ground(kind, witness.msisdn, text, witness.confirmation, witness.received_at)
    wrong = [witness for witness in facts.witnesses if witness.pl_call != EMERGENCY_PRIORITY]
    if facts.emergency and facts.needs_level_0 and wrong:
        first = min(wrong, key=lambda witness: witness.confirmation)
        level = EMERGENCY_PRIORITY - first.pl_call
        words = f"eMLPP level {level}" if 0 < level < EMERGENCY_PRIORITY else "no known priority"
        text = f"{_who(first.name, first.msisdn)} reports {words}. An emergency call has level 0."
        yield Ground("priority", "", text, first.confirmation, first.received_at)


def _who(name: str, msisdn: str) -> str:
    number = f"MSISDN {msisdn or 'not reported'}"
    return f"{name} ({number})" if name else number
