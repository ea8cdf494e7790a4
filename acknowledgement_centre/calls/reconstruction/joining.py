"""Why a radio joined an eREC or stayed out. No Django.

A radio starts a call with the first of its sectors, and joins one whose identity is among them;
identity 0 is valid for every radio (UIC O-3152, 2.6.2). A radio's own report outranks what it was
told, since it may have dropped a sector that its cell did not broadcast (3.3).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

NON_SELECTIVE = 0


class Source(StrEnum):
    REPORTED = "reported"
    TOLD = "told"
    BOTH = "both"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class Holding:
    """What is known of one radio's sectors. None is unknown; () is no sector."""

    reported: tuple[int, ...] | None = None  # a set: a confirmation keeps no order
    told: tuple[int, ...] | None = None  # the initiating sector first


@dataclass(frozen=True, slots=True)
class CallSector:
    identity: int | None
    source: Source
    basis: str


@dataclass(frozen=True, slots=True)
class Reason:
    text: str
    brief: str
    should_join: bool | None = None  # None: the evidence does not tell
    contradicted: bool = False  # the radio decided otherwise


def call_sector(initiator: Holding | None) -> CallSector:
    """`initiator` is None while it has not confirmed."""
    if initiator is None:
        return CallSector(None, Source.NONE, "the initiator has not confirmed")
    reported, told = initiator.reported, initiator.told
    if reported is None:
        if told is None:
            basis = "the initiator reported none, and had no valid list"
            return CallSector(None, Source.NONE, basis)
        basis = "from the list the initiator was last told"
        return CallSector(told[0] if told else NON_SELECTIVE, Source.TOLD, basis)
    if len(reported) < 2:
        basis = "from the initiator\N{RIGHT SINGLE QUOTATION MARK}s confirmation"
        return CallSector(reported[0] if reported else NON_SELECTIVE, Source.REPORTED, basis)
    if told and told[0] in reported and set(reported) <= set(told):
        basis = f"the initiator reported {in_words(reported)}, and was last told {told[0]} first"
        return CallSector(told[0], Source.BOTH, basis)
    basis = f"the initiator reported {in_words(reported)}, but not which came first"
    return CallSector(None, Source.NONE, basis)


def explain(call: CallSector, radio: Holding, joined: bool | None) -> Reason:
    """For a receiver. `joined` is its own word, or None if it gave none."""
    own = radio.told if radio.reported is None else radio.reported
    if call.identity == NON_SELECTIVE:
        facts = "the call had no sector, so it was meant for every radio"
        return _weigh(facts, "Call for every radio", True, joined)
    if own is None:
        return _open("it reported no sectors, and had no valid list", "Its sectors are unknown")
    has, short = ("it was last told", "Told") if radio.reported is None else ("it reported", "In")
    if not own:
        facts = f"{has} no sector, and a radio without one is taken to join every call"
        return _weigh(facts, f"{short} no sector", True, joined)
    facts, brief = f"{has} {in_words(own)}", f"{short} {in_words(own)}"
    if call.identity is None:
        return _open(f"{facts}, but the sector of the call is unknown", brief)
    if call.identity in own:
        return _weigh(f"the call was for sector {call.identity}, and {facts}", brief, True, joined)
    facts = f"the call was for sector {call.identity}, and {facts}"
    return _weigh(facts, f"{brief}, not {call.identity}", False, joined)


def _weigh(facts: str, brief: str, should: bool, joined: bool | None) -> Reason:
    if joined is None:
        return Reason(f"It did not report a decision; {facts}.", brief, should)
    did = "Joined" if joined else "Did not join"
    if joined == should:
        return Reason(f"{did}: {facts}.", brief, should)
    return Reason(f"{did}, although {facts}.", brief, should, contradicted=True)


def _open(facts: str, brief: str) -> Reason:
    return Reason(f"The reason cannot be established: {facts}.", brief)


def in_words(identities: Sequence[int]) -> str:
    *first, last = map(str, identities)
    return f"sectors {', '.join(first)} and {last}" if first else f"sector {last}"
