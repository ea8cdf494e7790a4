"""How the trains of a call stand, counted the same way on every page. No Django."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple, Self


class Standing(StrEnum):
    """Of a whole train, in the order in which they need attention."""

    NO_CONFIRMATION = "no_confirmation"
    STAYED_OUT = "stayed_out"  # although it should have stopped
    CANNOT_TELL = "cannot_tell"
    RUNNING = "running"  # it is in the area of a call that has not ended
    NOT_CALLED = "not_called"
    WARNED = "warned"
    SPARED = "spared"

    @property
    def label(self) -> str:
        return "In the area" if self is Standing.RUNNING else self.replace("_", " ").capitalize()


class Tally(NamedTuple):
    warned: int = 0
    no_confirmation: int = 0
    stayed_out: int = 0
    cannot_tell: int = 0
    spared: int = 0

    @classmethod
    def of(cls, standings: Iterable[Standing]) -> Self:
        counted = Counter(standing.value for standing in standings)
        return cls(*(counted[name] for name in cls._fields))

    @property
    def complete(self) -> bool:
        return not (self.no_confirmation or self.stayed_out or self.cannot_tell)

    @property
    def text(self) -> str:
        return ", ".join(
            f"{count:,} {name.replace('_', ' ')}"
            for name, count in zip(self._fields, self, strict=True)
            if count or name == "warned"
        )
