"""The account of a capture, in which every frame has exactly one fate."""

from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum

from acknowledgement_centre.analysis.imports.wire.pcap import Loss


class Understood(StrEnum):
    READ = "read"
    NOT_SIGNALLING = "not signalling"  # or none that sets up or ends a call


Fate = Understood | Loss


class Ledger:
    """A frame that no reader has entered is `Loss.UNKNOWN`, so none can be forgotten."""

    def __init__(self) -> None:
        self._fates: dict[int, Fate] = {}
        self._originals: dict[int, int] = {}

    def enter(self, numbers: Iterable[int], fate: Fate) -> None:
        for number in numbers:
            self._fates[number] = fate

    def enter_copy(self, number: int, original: int) -> None:
        """A frame that was captured twice shares the fate of its original."""
        self._originals[number] = original

    def fate(self, number: int) -> Fate:
        return self._fates.get(self._originals.get(number, number), Loss.UNKNOWN)

    def by_fate(self, numbers: Iterable[int]) -> dict[Fate, list[int]]:
        found = defaultdict(list)
        for number in numbers:
            found[self.fate(number)].append(number)
        return dict(found)
