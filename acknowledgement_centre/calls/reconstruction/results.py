"""What a reconstruction says."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from acknowledgement_centre.calls.joining import CallSector
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import testimony
from acknowledgement_centre.calls.reconstruction.facts import Moment, Position, Radio, Window
from acknowledgement_centre.calls.reconstruction.judging import Verdict
from acknowledgement_centre.calls.reconstruction.presence import Presence
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.testimony import Evidence
from numbering.areas.past import Snapshot
from sectors.plan.models import Plan

__all__ = ["Evidence", "Presence", "Reconstruction", "Train", "Verdict"]


class Train(NamedTuple):
    """One radio: that of a train, of a shunter, or of whoever else confirmed."""

    msisdn: str  # empty if its confirmation gave none
    name: str
    number: str  # functional
    shunter: bool
    presence: Presence
    expected: bool  # in the area's cells during the call, and of the call's kind
    near_edge: bool  # just outside the area
    outside: bool  # it confirmed from outside the area
    other_kind: bool  # in the area, but the call was not for its kind
    verdict: Verdict
    reason: str
    left_by: str  # "hand", "radio" or "power"; else empty
    joined_at: Moment | None
    left_at: Moment | None  # the end of its part in the call
    declined_at: Moment | None
    facts: Radio

    @property
    def confirmed(self) -> bool:
        return bool(self.facts.accounts)

    @property
    def initiator(self) -> bool:
        return any(account.role == "initiator" for account in self.facts.accounts)

    @property
    def confirmation_ids(self) -> list[int]:
        return [account.id for account in self.facts.accounts]

    @property
    def arrived_at(self) -> datetime | None:
        return min((account.received_at for account in self.facts.accounts), default=None)

    @property
    def origins(self) -> list[str]:
        """Who received its confirmations, where it was not this centre."""
        return sorted({account.origin for account in self.facts.accounts} - {""})

    @property
    def positions(self) -> list[Position]:
        return self.facts.positions

    @property
    def evidence(self) -> list[Evidence]:
        return testimony.of(self.facts)


@dataclass(frozen=True, slots=True)
class Reconstruction:
    call: Call
    window: Window
    scene: Scene
    sector: CallSector
    expected_known: bool
    unknown_why: str  # empty when `expected_known`
    trains: list[Train]  # those that need attention first

    @property
    def area(self) -> Snapshot | None:
        return self.scene.area

    @property
    def plan(self) -> Plan | None:
        return self.scene.plan

    @property
    def expected(self) -> list[Train]:
        return [train for train in self.trains if train.expected]

    @property
    def confirmed(self) -> list[Train]:
        """Of the expected."""
        return [train for train in self.trains if train.expected and train.confirmed]

    @property
    def missing(self) -> list[Train]:
        return [train for train in self.trains if train.expected and not train.confirmed]

    @property
    def summary(self) -> str:
        if not self.expected_known:
            if any(train.other_kind for train in self.trains):
                return "It is not known who should have heard this call"
            return "It is not known who was in the area"
        noun = "shunter" if self.call.gc_ref.endswith("599") else "train"
        if not (expected := len(self.expected)):
            return f"No {noun} is known to have been in the area"
        counted = f"{expected:,} expected {noun}{'s' * (expected != 1)}"
        if self.window.running:
            return f"{counted} in the area"
        return f"{len(self.confirmed):,} of {counted} confirmed"
