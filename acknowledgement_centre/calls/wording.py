"""Names calls and radios in words. Each function takes a batch, so a lookup is made once for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from acknowledgement_centre.calls.dispatcher_legs import DispatcherLeg, legs_of
from acknowledgement_centre.calls.models import Call, CallEvent, Confirmation
from numbering import wire
from numbering.areas.past import Snapshot, our_areas_at
from numbering.naming import load_names
from numbering.wire.codes import ALL_EMERGENCY_GROUPS, RAILWAY_EMERGENCY_GROUPS

# EIRENE SRS 9.9.2: a group call reference is the service area, then the group ID.
_AREA_DIGITS, _GROUP_DIGITS = 5, 3
_CATEGORIES = dict.fromkeys(ALL_EMERGENCY_GROUPS, "staff") | {"299": "train", "599": "shunting"}


@dataclass(frozen=True, slots=True)
class NamedRadio:
    name: str
    number: str  # always shown beside the name: a train number is reused, and can be mistyped


@dataclass(frozen=True, slots=True)
class NamedCall:
    call: Call
    category: str  # an emergency is "train", "shunting" or "staff"; any other call is "other"
    kind: str
    group: str
    area_number: str
    area_then: Snapshot | None  # as it was recorded when the call started
    initiator: NamedRadio | None

    @property
    def area(self) -> str:
        if not self.area_number:
            return "Area not reported"
        name = self.area_then["name"] if self.area_then else ""
        return f"Area {self.area_number} {name}".strip()

    @property
    def emergency(self) -> bool:
        return self.category != "other"

    @property
    def railway_emergency(self) -> bool:
        return self.group in RAILWAY_EMERGENCY_GROUPS

    @property
    def duration(self) -> timedelta:
        return self.call.ended_at - self.call.started_at


def name_radios(
    confirmations: Sequence[Confirmation], names: wire.Names | None = None
) -> list[NamedRadio]:
    names = names or load_names()
    return [_name_radio(confirmation, names) for confirmation in confirmations]


def name_calls(calls: Sequence[Call], names: wire.Names | None = None) -> list[NamedCall]:
    """Fetch the calls with `select_related("initiator")`."""
    if not calls:
        return []
    names = names or load_names()
    wanted: list[tuple[str, datetime]] = [(_area(call), call.started_at) for call in calls]
    areas = our_areas_at(wanted)
    return [name_call(call, area, names) for call, area in zip(calls, areas, strict=True)]


def reported_initiators(calls: Sequence[Call]) -> dict[int, NamedRadio]:
    """The first initiator that the switch reported, for each call whose initiator has not
    confirmed.
    """
    ids = [c.id for c in calls if not c.initiator_id]
    events = list(CallEvent.objects.filter(call__in=ids).exclude(msisdn="", fnr="").order_by("-at"))
    if not events:
        return {}
    names = load_names()
    return {event.call_id: _name_radio(event, names) for event in events}


def name_legs(call: Call, names: wire.Names | None = None) -> list[tuple[DispatcherLeg, str]]:
    """Each leg with its dispatcher's name, which is empty if the number has no known meaning."""
    if not (legs := legs_of(call)):
        return []
    names = names or load_names()
    return [(leg, wire.name_radio(leg.dispatcher, names) or "") for leg in legs]


def priority(pl_call: int) -> str:
    """PL_CALL counts the other way from eMLPP: 5 is level 0, and 1 is level 4."""
    if words := wire.PRIORITIES.get(5 - pl_call):
        return f"eMLPP level {5 - pl_call}, {words}"
    return f"Unknown priority {pl_call}" if pl_call else "No priority"


def _name_radio(radio: Confirmation | CallEvent, names: wire.Names) -> NamedRadio:
    msisdn = f"MSISDN {radio.msisdn or 'not reported'}"
    if not radio.fnr:
        return NamedRadio("No functional number", msisdn)
    name = wire.name_radio(radio.fnr, names) or "Unrecognised number"
    return NamedRadio(name, f"{radio.fnr} · {msisdn}")


def _area(call: Call) -> str:
    digits = call.gc_ref[:-_GROUP_DIGITS]
    return digits and digits.zfill(_AREA_DIGITS)


def name_call(call: Call, area: Snapshot | None, names: wire.Names) -> NamedCall:
    """Names one call, for a caller that has already fetched its area."""
    number, group = _area(call), call.gc_ref[-_GROUP_DIGITS:]
    if group in ALL_EMERGENCY_GROUPS:
        kind = ALL_EMERGENCY_GROUPS[group].capitalize()
    else:
        name = names.code(wire.CodeKind.GROUP, group)
        kind = f"Call to group {group}" + (f", {name}" if name else "")
    initiator = _name_radio(call.initiator, names) if call.initiator else None
    category = _CATEGORIES.get(group, "other")
    return NamedCall(call, category, kind, group, number, area if number else None, initiator)
