"""Merges and splits sectors of the draft. Each change is versioned and logged."""

from collections.abc import Sequence
from itertools import count

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction

from numbering import history
from sectors.plan.content import Content, PlannedSector
from sectors.plan.drafting import dividing, draft
from sectors.plan.drafting.bulk_edits import hold_draft, write_sectors
from sectors.plan.models import Sector

Line = Sequence[Sequence[float]]  # two positions, each a longitude and a latitude
_STEM = 110  # characters of a name that leave room for a number


@transaction.atomic
def merge(ids: Sequence[int], actor: str, name: str = "") -> int:
    """The first sector takes in the others, which are deleted. Returns its id."""
    content = hold_draft()
    old = {key: _sector(content, key) for key in ids}
    if len(old) < 2:
        raise ValidationError({"sectors": "Name at least two different sectors."})
    whole = dividing.merged(content, list(old.values()))
    if any(s.name.lower() == name.lower() for s in content.sectors.values() if s.id not in old):
        raise ValidationError({"name": "Another sector has this name."})
    write_sectors(old, {whole.id: whole._replace(name=name or whole.name)}, actor)
    return whole.id


def preview_split(key: int, line: Line) -> tuple[PlannedSector, PlannedSector]:
    return _halves(draft.load(), key, line)


@transaction.atomic
def split(
    key: int, line: Line, actor: str, version: int | None = None
) -> tuple[PlannedSector, PlannedSector]:
    """The larger half stays the sector. The other is new, and has no identity yet."""
    content = hold_draft()
    kept, other = _halves(content, key, line)
    if version is not None and not Sector.objects.filter(pk=key, version=version).exists():
        raise history.Conflict.over("sector", key, kept.name)
    write_sectors({key: content.sectors[key]}, {key: kept}, actor)
    with history.changing(Sector(name=other.name, geometry=other.geometry), actor) as row:
        row.save()
        row.cells.set(other.cells)
    return kept, other._replace(id=row.pk)


def _halves(content: Content, key: int, line: Line) -> tuple[PlannedSector, PlannedSector]:
    try:
        kept, other = dividing.halves(content, _sector(content, key), line, settings.AC_BRAKING)
    except ValueError as error:
        raise ValidationError(str(error)) from None
    taken = {sector.name.lower() for sector in content.sectors.values()}
    names = (f"{kept.name[:_STEM]} ({number})" for number in count(2))
    return kept, other._replace(id=0, name=next(n for n in names if n.lower() not in taken))


def _sector(content: Content, key: int) -> PlannedSector:
    if key not in content.sectors:
        raise history.Conflict(
            f"The draft has no sector with the id {key}; someone may have deleted it. "
            "Nothing was changed."
        )
    return content.sectors[key]
