"""What the command line may choose."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Options:
    short: bool
    logs: Path | None
    # For `random-faults`:
    seed: int
    faults: int
    replay: Sequence[int]
