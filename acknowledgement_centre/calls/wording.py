"""Names calls and radios in words. Each function takes a batch, so a lookup is made once for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from acknowledgement_centre.calls.models import Call, Confirmation

# EIRENE SRS, chapter 9: a group call reference is the service area, then a three-digit group ID.
_GROUP_DIGITS = 3
_EMERGENCIES = {"299": ("train", "Train emergency"), "599": ("shunting", "Shunting emergency")}


@dataclass(frozen=True, slots=True)
class NamedRadio:
    name: str
    number: str  # always shown beside the name: a train number is reused, and can be mistyped


@dataclass(frozen=True, slots=True)
class NamedCall:
    call: Call
    category: str  # "train", "shunting" or "other"
    kind: str
    group: str
    area: str
    initiator: NamedRadio | None

    @property
    def duration(self) -> timedelta:
        return self.call.ended_at - self.call.started_at


def name_radios(confirmations: Sequence[Confirmation]) -> list[NamedRadio]:
    return [
        NamedRadio(
            confirmation.fnr or "No functional number",
            f"MSISDN {confirmation.msisdn or 'not reported'}",
        )
        for confirmation in confirmations
    ]


def name_calls(calls: Sequence[Call]) -> list[NamedCall]:
    """Fetch the calls with `select_related("initiator")`."""
    initiators = {call.id: call.initiator for call in calls if call.initiator}
    radios = dict(zip(initiators, name_radios(list(initiators.values())), strict=True))
    return [_name_call(call, radios.get(call.id)) for call in calls]


def _name_call(call: Call, initiator: NamedRadio | None) -> NamedCall:
    area, group = call.gc_ref[:-_GROUP_DIGITS], call.gc_ref[-_GROUP_DIGITS:]
    category, kind = _EMERGENCIES.get(group, ("other", f"Call to group {group}"))
    return NamedCall(
        call, category, kind, group, f"Area {area}" if area else "Area not reported", initiator
    )


def priority(pl_call: int) -> str:
    """PL_CALL counts the other way from eMLPP: 5 is level 0, and 1 is level 4."""
    if 1 <= pl_call <= 5:
        return f"eMLPP level {5 - pl_call}"
    return f"Unknown priority {pl_call}" if pl_call else "No priority"
