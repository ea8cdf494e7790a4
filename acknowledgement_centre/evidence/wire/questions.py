"""Which positions a proof is about, and the periods and keys that it must therefore open."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, Self

from acknowledgement_centre.evidence.wire import positions, trie
from acknowledgement_centre.evidence.wire.record_seal import RecordStatement, Slots, overlap
from acknowledgement_centre.evidence.wire.seal import EvidenceError

Span = tuple[datetime, datetime]  # with both of its ends
_LONGEST = 31 * 144  # slots


class Places(NamedTuple):
    """One place, with `low == high`, or the squares "G…" from `low` to `high`, over some slots.

    A slot is `floor(seconds since 1970 / 600)`, as in `trains_visit`.
    """

    low: str
    high: str
    first_slot: int
    last_slot: int


@dataclass(frozen=True)
class Question:
    subjects: Mapping[str, Span] = field(default_factory=dict)
    places: Sequence[Places] = ()

    def __post_init__(self) -> None:
        for low, high, *_ in self.places:
            squares = positions.is_square(low) and positions.is_square(high) and low < high
            if low != high and not squares:
                raise EvidenceError(f"{low!r:.40} to {high!r:.40} is not a range of squares.")
        if any(not 0 <= last - first <= _LONGEST for first, last in self.slots()):
            raise EvidenceError("A proof covers spans of time of at most 31 days each.")

    def slots(self) -> Slots:
        spans = {_slots(span) for span in self.subjects.values()}
        return [list(span) for span in spans | {place[2:] for place in self.places}]

    def ranges(self, held: Slots) -> trie.Ranges:
        """The keys to open in a period that has positions of these slots."""

        def shared(first: int, last: int) -> Iterator[int]:
            for low, high in held:
                yield from range(max(first, low), min(last, high) + 1)

        found = [
            (positions.place_key(slot, low), positions.place_key(slot, high))
            for low, high, first, last in self.places
            for slot in shared(first, last)
        ]
        for subject, span in self.subjects.items():
            keys = (positions.subject_key(slot, subject) for slot in shared(*_slots(span)))
            found += [(key, key) for key in keys]
        return trie.in_order(found)

    def subject_keys(self) -> dict[int, str]:
        return {
            positions.subject_key(slot, subject): subject
            for subject, span in self.subjects.items()
            for first, last in [_slots(span)]
            for slot in range(first, last + 1)
        }

    def periods(
        self, head: RecordStatement, closing: Callable[[int], RecordStatement]
    ) -> Iterator[RecordStatement]:
        """The seals whose periods can hold such positions. `closing(n)` is that of period n."""
        slots = self.slots()
        number, digest = head.periods, head.digest if head.period else head.last_period
        while number and slots:
            seal = closing(number)
            if seal.digest != digest or not seal.period:
                raise EvidenceError(f"{seal.name} is not of the same chain as the later seals.")
            if overlap(seal.period.block_slots, slots):
                if overlap(seal.period.slots, slots):
                    yield seal
                number, digest = number - 1, seal.last_period
            else:
                number, digest = number - (number & -number), seal.period.before_block

    def to_plain(self) -> dict[str, Any]:
        spans = {name: list(map(positions.microseconds, s)) for name, s in self.subjects.items()}
        return {"subjects": spans, "places": [list(place) for place in self.places]}

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> Self:
        subjects = {
            name: (positions.moment(first), positions.moment(last))
            for name, (first, last) in plain["subjects"].items()
        }
        return cls(subjects, [Places(*place) for place in plain["places"]])


def _slots(span: Span) -> tuple[int, int]:
    first, last = (positions.slot_of(positions.microseconds(end)) for end in span)
    return first, last
