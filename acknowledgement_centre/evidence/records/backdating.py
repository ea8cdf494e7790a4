"""Finds a position whose time of arrival lies before the time at which it can have been stored."""

from collections.abc import Iterable

from acknowledgement_centre.evidence.models import RecordSeal
from acknowledgement_centre.evidence.records import head, transitions
from acknowledgement_centre.evidence.wire import positions
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class Arrivals:
    """The first release kept a standing radio's last report back until its next. So each radio may
    once store a position that arrived before the upgrade."""

    def __init__(self) -> None:
        first = RecordSeal.objects.filter(number=1).defer("entries").first()
        began = head.signed(first).statement if first else None
        self._upgrade = began.time if began and began.found_through else None
        self._kept_back: set[str] = set()

    def check(self, rows: Iterable[bytes], since: str) -> None:
        if not (floor := transitions.floor_of(since)):
            return
        earliest = positions.microseconds(floor)
        for row in rows:
            key, _, received = positions.HEAD.unpack_from(row)
            if received < earliest and not self._was_kept_back(row, received):
                raise EvidenceError(
                    f"Position {key} (node_fix) was backdated: it claims to have arrived earlier, "
                    f"but was stored after {since}."
                )

    def _was_kept_back(self, row: bytes, received: int) -> bool:
        subject = positions.subject_and_places(row)[0]
        first = subject.startswith("R") and subject not in self._kept_back
        self._kept_back.add(subject)
        return bool(first and self._upgrade and received < positions.microseconds(self._upgrade))
