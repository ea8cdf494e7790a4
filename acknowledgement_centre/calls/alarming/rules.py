"""Which alarms the facts of a call give at a moment. No database, and no clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from acknowledgement_centre.calls.tolerances import LONGEST_CALL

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


@dataclass(frozen=True, slots=True)
class Facts:
    call: int
    emergency: bool  # by its group
    running: bool
    ended_at: datetime
    witnesses: tuple[Witness, ...] = ()
    missing: tuple[tuple[str, str], ...] = ()  # the MSISDN and name of each silent train


@dataclass(frozen=True, slots=True)
class Ground:
    """The reason for an alarm, which holds from `since` unless more evidence comes."""

    kind: str
    msisdn: str
    text: str
    anchor: int  # a message that takes the alarm along, should the call be split
    since: datetime


def grounds(facts: Facts, now: datetime) -> list[Ground]:
    return [
        *(ground for ground in _of_silence(facts) if ground.since <= now),
        *_of_witnesses(facts),
    ]


def next_look(facts: Facts, now: datetime) -> datetime | None:
    """When a wait runs out. Even if nobody is missing yet: a position may come late."""
    if facts.running:
        return now + _WHILE_RUNNING if now < facts.ended_at + _LONGEST_CALL else None
    ends = (facts.ended_at + wait for wait in (NORMAL_DELAY, REQUIRED_DELAY))
    return next((end for end in ends if end > now), None)


def _of_silence(facts: Facts) -> Iterator[Ground]:
    if facts.running:  # radios confirm only afterwards
        return
    urgent = facts.emergency or any(w.pl_call == EMERGENCY_PRIORITY for w in facts.witnesses)
    if not urgent:  # nor do they confirm an ordinary call
        return
    if not any(witness.train and not witness.initiator for witness in facts.witnesses):
        who = "other train" if any(witness.train for witness in facts.witnesses) else "train"
        text = f"No {who} has confirmed this call."
        yield Ground("unheard", "", text, facts.call, facts.ended_at + NORMAL_DELAY)
    for msisdn, name in facts.missing:
        text = f"{_who(name, msisdn)} was expected, and has sent no confirmation in 5 minutes."
        yield Ground("silent", msisdn, text, facts.call, facts.ended_at + REQUIRED_DELAY)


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
    if facts.emergency and wrong:
        first = min(wrong, key=lambda witness: witness.confirmation)
        level = EMERGENCY_PRIORITY - first.pl_call
        words = f"eMLPP level {level}" if 0 < level < EMERGENCY_PRIORITY else "no known priority"
        text = f"{_who(first.name, first.msisdn)} reports {words}. An emergency call has level 0."
        yield Ground("priority", "", text, first.confirmation, first.received_at)


def _who(name: str, msisdn: str) -> str:
    number = f"MSISDN {msisdn or 'not reported'}"
    return f"{name} ({number})" if name else number
