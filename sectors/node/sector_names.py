"""Names sector identities. An identity is reused, so it has a name only in a given place."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sectors.plan.content import Content


class NamedSector(NamedTuple):
    identity: int
    name: str  # empty unless the place has exactly one sector with this identity


def name_sectors(
    identities: Sequence[int], content: Content, cells: Iterable[int]
) -> list[NamedSector]:
    here = {s.id: s for cell in cells for s in content.sectors_of_cell.get(cell, ())}
    names = [[s.name for s in here.values() if s.identity == each] for each in identities]
    return [
        NamedSector(identity, found[0] if len(found) == 1 else "")
        for identity, found in zip(identities, names, strict=True)
    ]
