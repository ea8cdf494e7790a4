"""Adds the names of calls and radios to the confirmations that a search found."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.wire import uui
from numbering.naming import load_names


class Result(NamedTuple):
    confirmation: Confirmation
    radio: wording.NamedRadio
    call: wording.NamedCall

    @property
    def lasted(self) -> timedelta:
        return self.confirmation.ended_at - self.confirmation.started_at

    @property
    def warnings(self) -> list[str]:
        c = self.confirmation
        conditions = {
            "Left by the user": c.role == "receiver" and c.cause & uui.CAUSE_LEFT_BY_USER,
            "Lost radio link": c.cause & uui.CAUSE_RADIO_LINK_LOST,
            "Lost power": c.cause & uui.CAUSE_POWER_LOST,
            "Times in doubt": c.doubts,
            "May be of another call": c.placement_doubtful,
        }
        return [words for words, holds in conditions.items() if holds]


def in_words(found: Sequence[Confirmation]) -> list[Result]:
    """Calls are fetched without their initiators, because no result shows those."""
    names = load_names()
    rows = Call.objects.filter(id__in={c.call_id for c in found})
    known = {row["id"]: Call(**row) for row in rows.values("id", "gc_ref", "started_at")}
    # Late evidence may have merged a call away since its confirmation was read.
    calls = [
        known.get(c.call_id) or Call(id=c.id, gc_ref=c.gc_ref, started_at=c.started_at)
        for c in found
    ]
    return list(
        map(Result, found, wording.name_radios(found, names), wording.name_calls(calls, names))
    )
