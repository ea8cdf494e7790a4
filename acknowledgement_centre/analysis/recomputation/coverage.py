"""What a call's proof of positions must cover. Exporter and verifier share it."""

from collections.abc import Sequence
from datetime import timedelta

from acknowledgement_centre.calls.reconstruction.facts import Window
from acknowledgement_centre.calls.reconstruction.scene import Scene
from acknowledgement_centre.calls.reconstruction.whereabouts import EDGE
from acknowledgement_centre.evidence.wire import positions
from acknowledgement_centre.evidence.wire.proofs import Proven
from acknowledgement_centre.evidence.wire.questions import Places
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.trains import search

AROUND = timedelta(minutes=2)  # so that a train which reports seldom is named too


def places(scene: Scene, window: Window) -> list[Places]:
    """The squares, cells, balises and tracks at the area, in the slots around the call."""
    ends = window.first - AROUND, window.last + AROUND
    first, last = (positions.slot_of(positions.microseconds(end)) for end in ends)
    ranges = search.places_at(scene.zone, EDGE) + [(f"P{cell}",) * 2 for cell in scene.cells]
    return [Places(low, high, first, last) for low, high in ranges]


def require(call: int, proven: Proven, wanted: Sequence[Places], judged: set[str]) -> None:
    if unproven := set(wanted) - set(proven.question.places):
        raise EvidenceError(
            f"The proof of call {call} does not cover the place {min(unproven).low!r} in its time."
        )
    if omitted := {visit.subject for visit in proven.visits} - judged:
        raise EvidenceError(
            f"{min(omitted)!r:.60} was reported at the area of call {call}, but is left out."
        )
