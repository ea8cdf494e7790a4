"""What a reconstruction says."""

from dataclasses import dataclass, field
from math import inf

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction.confirmed_radios import Verdict
from acknowledgement_centre.calls.reconstruction.evidence_lines import Evidence
from acknowledgement_centre.calls.reconstruction.facts import Window
from acknowledgement_centre.calls.reconstruction.joining import CallSector
from acknowledgement_centre.calls.reconstruction.presence import Presence
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.tally import Standing, Tally
from acknowledgement_centre.calls.reconstruction.trains import Consist, Train
from numbering.areas.past import Snapshot
from sectors.plan.models import Plan

__all__ = [
    "Consist",
    "Evidence",
    "Presence",
    "Reconstruction",
    "Standing",
    "Tally",
    "Train",
    "Verdict",
]


@dataclass(frozen=True, slots=True)
class Reconstruction:
    call: Call
    window: Window
    scene: Scene
    sector: CallSector
    expected_known: bool
    unknown_why: str  # empty when `expected_known`
    trains: list[Train]  # one entry for each radio; those that need attention first
    consists: list[Consist] = field(default_factory=list)  # the same by train
    wrong_sector: str = ""  # says so if the call went to a sector that its caller was not in
    assumption: str = ""  # says so if plan and area are only assumed for its time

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
        silent = (Standing.NO_CONFIRMATION, Standing.RUNNING)
        return [consist.lead for consist in self.consists if consist.standing in silent]

    @property
    def tally(self) -> Tally:
        return Tally.of(consist.standing for consist in self.consists)

    @property
    def nearby(self) -> list[Consist]:
        """While the call runs: the trains in the area, then those outside, each nearest first."""

        def order(consist: Consist) -> tuple[bool, float]:
            lead = consist.lead
            return (
                lead.presence is Presence.OUTSIDE,
                inf if lead.distance is None else lead.distance,
            )

        return sorted(self.consists, key=order) if self.window.running else []

    @property
    def summary(self) -> str:
        tally = self.tally
        if not self.expected_known:
            unknown = "It is not known who was in the area"
            if any(train.other_kind for train in self.trains):
                unknown = "It is not known who should have heard this call"
            return f"{tally.text}. {unknown}" if any(tally) else unknown
        noun = "shunter" if self.call.gc_ref.endswith("599") else "train"
        if self.window.running and (expected := len(self.expected)):
            doubt = f", {tally.cannot_tell:,} cannot tell" if tally.cannot_tell else ""
            return f"{expected:,} expected {noun}{'s' * (expected != 1)} in the area{doubt}"
        return tally.text if any(tally) else f"No {noun} is known to have been in the area"
