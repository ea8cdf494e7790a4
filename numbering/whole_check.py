"""The one check, as the pages of numbering show it. Sectors add their findings by signal."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.dispatch import Signal

from numbering.areas.spec import AreaSpec, Directory
from numbering.international.check import check_plan

SEVERITIES = ("error", "warning", "note")
_TOLD = 5  # findings that are told in full after an edit

# A receiver returns a list of `Entry`, gravest and largest first.
checking = Signal()
areas_changing = Signal()  # with the areas `before` and `after`, whether stored yet or not
further_codes: set[str] = set()  # those that receivers may return


class Entry(NamedTuple):
    code: str
    severity: str
    title: str
    message: str
    number: str = ""  # of the area, for a finding about its numbering
    area: int | None = None
    url: str = ""  # of the map, for a finding about the ground
    accepted: str = ""  # the reason that a planner has recorded


def findings(areas: Sequence[AreaSpec]) -> list[Entry]:
    """What is wrong with the numbering of all these areas, and with the draft."""
    own = [
        Entry(f.code, f.severity, f.title, f.message, f.number, f.area)
        for f in check_plan(areas, Directory.load())
    ]
    return sorted([*_asked(checking), *own], key=lambda entry: SEVERITIES.index(entry.severity))


def consequences(before: Sequence[AreaSpec], after: Sequence[AreaSpec]) -> list[Entry]:
    """What it breaks in the plan in force if these areas replace those. Areas act at once."""
    return _asked(areas_changing, before=before, after=after)


def in_words(entries: Sequence[Entry]) -> list[str]:
    lines = [f"{entry.title} ({entry.code}). {entry.message}" for entry in entries[:_TOLD]]
    if more := len(entries) - len(lines):
        lines.append(f"The plan check has further findings: {more:,}.")
    return lines


def _asked(signal: Signal, **arguments: Any) -> list[Entry]:
    answers: Any = signal.send(Entry, **arguments)
    return [entry for _, entries in answers for entry in entries]
