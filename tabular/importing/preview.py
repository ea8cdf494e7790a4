"""What an import would do, in words that a command, a page and the API can all show."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tabular import Problem


class Difference(NamedTuple):
    field: str
    before: str
    after: str
    summary: str = ""  # for long values, such as "adds 1-7, removes 1-9"


class Entry(NamedTuple):
    """One thing of the file, as it was understood."""

    row: int | None
    values: tuple[str, ...]  # one for each heading of the preview
    differences: tuple[Difference, ...] = ()


@dataclass(slots=True)
class Preview:
    headings: Sequence[str] = ()
    added: list[Entry] = field(default_factory=list)
    changed: list[Entry] = field(default_factory=list)
    unchanged: list[Entry] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)
    effects: list[str] = field(default_factory=list)  # what else is written, such as a new parent
    notes: list[str] = field(default_factory=list)  # how the file was read
    payload: Any = None  # for the importer's `apply`
    removed: list[Entry] = field(default_factory=list)  # what a new edition no longer lists
    removed_ids: list[int] = field(default_factory=list)

    @property
    def writes(self) -> bool:
        return not self.refused and bool(self.added or self.changed or self.removed or self.effects)

    @property
    def fingerprint(self) -> str:
        """A digest that is equal for two previews only if they describe the same changes."""
        promise = repr((self.added, self.changed, self.effects, self.removed))
        return hashlib.sha256(promise.encode(errors="backslashreplace")).hexdigest()
