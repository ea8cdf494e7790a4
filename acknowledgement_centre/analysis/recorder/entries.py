"""A call as a train-borne recorder noted it (FIS for Confirmation of High Priority Calls, 6)."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from acknowledgement_centre.analysis.imports.columns import EREC
from acknowledgement_centre.confirmations.models import Kind, Message

ENTRIES = {1: ("pl_call", "gc_ref", "fnr"), 2: ("t_dur", "cause", *EREC), 3: ("ack", "n_ack")}
FIELDS = tuple(name for names in ENTRIES.values() for name in names)
LABELS = {
    "msisdn": "MSISDN",
    "pl_call": "Priority (PL_CALL)",
    "gc_ref": "Reference",
    "fnr": "Functional number",
    "t_dur": "Duration in 0.1 s",
    "cause": "Cause",
    "erec_sect_id": "Sectors",
    "erec_u_meth": "Update method",
    "erec_v_stat": "Validation status",
    "erec_join": "Joined",
    "ack": "Final answer",
    "n_ack": "Attempts",
}
_SAME_MOMENT = 1.0  # seconds; a spreadsheet drops the fraction


@dataclass(slots=True)
class Recorded:
    started_at: datetime  # by the recorder's clock
    fields: dict[str, Any]  # `msisdn` and `FIELDS`, without those that it does not give
    sources: list[int] = field(default_factory=list)  # rows of a file, or ids of messages
    covers: list[tuple[datetime, datetime]] = field(default_factory=list)  # what its files span

    @property
    def radio(self) -> str:
        return str(self.fields.get("msisdn") or self.fields["fnr"])

    def is_same_call(self, other: "Recorded") -> bool:
        name = "msisdn" if "msisdn" in self.fields and "msisdn" in other.fields else "fnr"
        return (
            abs((self.started_at - other.started_at).total_seconds()) <= _SAME_MOMENT
            and name in self.fields
            and same(self.fields[name], other.fields.get(name))
        )


class Index:
    """Finds the versions of one call: a later download may add the entries that were to come."""

    def __init__(self, calls: Iterable[Recorded] = ()) -> None:
        self._calls: defaultdict[tuple[int, int], list[Recorded]] = defaultdict(list)
        for call in calls:
            self.add(call)

    def add(self, call: Recorded) -> None:
        self._calls[int(call.fields["gc_ref"]), int(call.started_at.timestamp())].append(call)

    def versions(self, call: Recorded) -> list[Recorded]:
        reference, second = int(call.fields["gc_ref"]), int(call.started_at.timestamp())
        near = (self._calls.get((reference, second + step), ()) for step in (-1, 0, 1))
        return [other for others in near for other in others if call.is_same_call(other)]


def same(one: Any, other: Any) -> bool:
    """Leading zeros and the order of sectors make no difference."""
    if isinstance(one, str) and isinstance(other, str):
        return one.lstrip("0") == other.lstrip("0")
    if isinstance(one, list) and isinstance(other, list):
        return set(one) == set(other)
    return bool(one == other)


def messages() -> QuerySet[Message]:
    return Message.objects.filter(kind=Kind.RECORDER).order_by("id")


def stored(found: QuerySet[Message]) -> list[Recorded]:
    """Returns one entry for each stored message."""
    calls = []
    for message, at, raw in found.values_list("id", "received_at", "raw").iterator():
        content = json.loads(bytes(raw))
        fields = {name: content[name] for name in ("msisdn", *FIELDS) if name in content}
        first, last = map(datetime.fromisoformat, content["covers"])
        calls.append(Recorded(at, fields, [message], [(first, last)]))
    return calls


def merged(versions: Iterable[Recorded]) -> list[Recorded]:
    """Returns one entry for each call, oldest first.

    Where versions differ, the later import counts.
    """
    index, calls = Index(), []
    for version in versions:
        if earlier := index.versions(version):
            earlier[0].fields |= version.fields
            earlier[0].sources += version.sources
            earlier[0].covers += version.covers
        else:
            index.add(version)
            calls.append(version)
    return sorted(calls, key=lambda call: call.started_at)
