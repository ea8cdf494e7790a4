"""What a list says about a call, beyond its name."""

from collections.abc import Sequence
from dataclasses import dataclass

from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.board import notes
from acknowledgement_centre.calls.models import Assessment, Note
from acknowledgement_centre.calls.wording import NamedCall, NamedRadio


@dataclass(frozen=True, slots=True)
class Brief:
    named: NamedCall
    assessment: Assessment | None
    acknowledged: Note | None
    note_count: int
    reported_initiator: NamedRadio | None  # by the switch, while the initiator has not confirmed


def of_calls(calls: Sequence[NamedCall]) -> list[Brief]:
    ids = [named.call.id for named in calls]
    if not ids:
        return []
    assessments, said = Assessment.objects.in_bulk(ids), notes.of_calls(ids)
    reported = wording.reported_initiators([named.call for named in calls])
    return [
        Brief(
            named,
            assessments.get(i),
            notes.acknowledgement(said[i]),
            sum(note.kind == Note.Kind.NOTE for note in said[i]),
            reported.get(i),
        )
        for i, named in zip(ids, calls, strict=True)
    ]
