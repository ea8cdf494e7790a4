"""What correlation knows of one attempt, and what it concludes. No Django, no I/O."""

from typing import NamedTuple


class Sighting(NamedTuple):
    """One attempt. Times are seconds since the epoch; transit makes `start` and `end` late."""

    id: int  # of the message
    msisdn: str  # empty when the network withheld it
    fnr: str
    initiator: bool
    t_dur: int
    t_rel: int
    cause: int
    declined: bool  # see `stays_out`; `end` is then the moment of that decision
    received: float
    start: float  # equals `end` when T_DUR is saturated
    end: float  # equals `received` when T_REL is saturated
    trusted: bool  # false after a power failure, with a saturated counter, or for a likely copy
    registered: bool = False  # the register shows that this MSISDN held this functional number
    radio: str = ""  # set by `radios.identify` where the MSISDN alone does not tell the radio


class Grouping(NamedTuple):
    """One call: its estimated times, and its confirmations, each as the list of its attempts."""

    start: float
    end: float
    confirmations: list[list[Sighting]]
    # One attempt of each confirmation for which another call is nearly as likely, by message.
    doubtful: frozenset[int] = frozenset()


def stays_out(initiator: bool, t_dur: int, joined: bool | None) -> bool:
    """Whether the radio stayed out of the call.

    `joined` is its eREC decision; without one, a duration of zero means the same.
    """
    return not initiator and (t_dur == 0 if joined is None else not joined)
