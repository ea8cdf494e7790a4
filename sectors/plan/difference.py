"""What differs between two plans. No Django.

A row that was deleted and imported again has a new id. So cells are paired by label, which is
also what a BSC knows them by, and sectors by id or else by name.
"""

from typing import Any, NamedTuple

from sectors.plan.content import Content, PlannedCell, PlannedSector

Broadcast = tuple[int, ...] | None  # None: the cell is silent; (): the NULL list


class SectorChange(NamedTuple):
    before: PlannedSector
    after: PlannedSector
    fields: list[str]  # of name, identity, geometry and cells
    cells_added: list[str]
    cells_removed: list[str]


class CellChange(NamedTuple):
    cell: PlannedCell
    before: Broadcast
    after: Broadcast


class Difference(NamedTuple):
    added: list[PlannedSector]
    removed: list[PlannedSector]
    changed: list[SectorChange]
    cells: list[CellChange]
    others: dict[str, int]  # how many cells, tracks, balises and areas differ in themselves


def between(old: Content, new: Content) -> Difference:
    unpaired = {s.name.lower(): s for s in old.sectors.values() if s.id not in new.sectors}
    added, changed = [], []
    for sector in sorted(new.sectors.values(), key=lambda sector: sector.name.lower()):
        before = old.sectors.get(sector.id) or unpaired.pop(sector.name.lower(), None)
        if before is None:
            added.append(sector)
            continue
        had, has = labels_of(old, before), labels_of(new, sector)
        fields = [
            name
            for name in ("name", "identity", "geometry")
            if getattr(before, name) != getattr(sector, name)
        ]
        gained, lost = sorted(set(has) - set(had)), sorted(set(had) - set(has))
        fields += ["cells"] if gained or lost else []
        if fields:
            changed.append(SectorChange(before, sector, fields, gained, lost))
    removed = [unpaired[name] for name in sorted(unpaired)]
    others = {
        part: _count(getattr(old, part), getattr(new, part))
        for part in ("cells", "tracks", "balises", "areas")
    }
    return Difference(added, removed, changed, _broadcasts(old, new), others)


def labels_of(content: Content, sector: PlannedSector) -> list[str]:
    return [content.cells[cell].label for cell in sector.cells]


def _broadcasts(old: Content, new: Content) -> list[CellChange]:
    cells = {cell.label: cell for content in (old, new) for cell in content.cells.values()}
    was, now = (
        {content.cells[cell].label: identities for cell, identities in content.broadcasts.items()}
        for content in (old, new)
    )
    changes = [
        CellChange(cell, was.get(label), now.get(label))
        for label, cell in cells.items()
        if was.get(label) != now.get(label)
    ]
    return sorted(changes, key=lambda row: (row.cell.network, row.cell.lac, row.cell.ci))


def _count(old: dict[int, Any], new: dict[int, Any]) -> int:
    return sum(old.get(key) != new.get(key) for key in old.keys() | new.keys())
