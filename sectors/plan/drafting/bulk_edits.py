"""Changes to many sectors of the draft at once. Each is versioned and logged."""

from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import CharField, Count, F, Prefetch, Value
from django.db.models.functions import Cast, Concat, Repeat
from django.utils import timezone

from ac_core.db import sql
from numbering import history
from numbering.models import Change
from sectors.plan import assignment, in_force
from sectors.plan.content import Content, PlannedSector
from sectors.plan.drafting import draft
from sectors.plan.models import Cell, Plan, Sector


class Restored(NamedTuple):
    changed: int  # sectors that were added, changed or deleted
    missing_cells: list[str]  # those of the plan's sectors that no longer exist


class Assigned(NamedTuple):
    changed: list[tuple[PlannedSector, int]]  # each as it was, with its new identity
    obstacle: str  # why nine identities cannot do; then nothing was changed
    culprits: list[PlannedSector]


@transaction.atomic
def assign_identities(actor: str) -> Assigned:
    content = hold_draft()
    sectors, result = content.sectors, assignment.assign(content, _published_identities(content))
    if result.obstacle:
        return Assigned([], result.obstacle.message, [sectors[k] for k in result.obstacle.sectors])
    changed = [(sectors[key], result.identities[key]) for key in result.changed]
    write_sectors(sectors, sectors | {s.id: s._replace(identity=new) for s, new in changed}, actor)
    return Assigned(changed, "", [])


@transaction.atomic
def restore_sectors(plan: Plan, actor: str) -> Restored:
    """Resets the draft's sectors to those of the plan. Cells, tracks and areas stay as they are."""
    content, old = hold_draft(), in_force.content_of(plan)
    by_label = {cell.label: cell.id for cell in content.cells.values()}
    now = {
        cell.id: cell.id if cell.id in content.cells else by_label.get(cell.label)
        for cell in old.cells.values()
    }
    wanted = {
        key: sector._replace(cells=sorted({new for cell in sector.cells if (new := now[cell])}))
        for key, sector in old.sectors.items()
    }
    missing = sorted(old.cells[cell].label for cell in old.sectors_of_cell if not now[cell])
    return Restored(write_sectors(content.sectors, wanted, actor), missing)


def hold_draft() -> Content:
    # Readers go on, and writers of sectors wait.
    sql.execute(f"LOCK TABLE {Sector._meta.db_table} IN EXCLUSIVE MODE")
    return draft.load()


def _published_identities(content: Content) -> dict[int, int]:
    """A sector that was deleted and imported again is known by its name."""
    old = in_force.content_of(in_force.plan_at()).sectors
    by_name = {s.name.lower(): s for s in old.values() if s.id not in content.sectors}
    pairs = {s.id: old.get(s.id) or by_name.get(s.name.lower()) for s in content.sectors.values()}
    return {key: sector.identity for key, sector in pairs.items() if sector and sector.identity}


def write_sectors(old: dict[int, PlannedSector], new: dict[int, PlannedSector], actor: str) -> int:
    ids = sorted(key for key in old.keys() | new.keys() if old.get(key) != new.get(key))
    before, kept = _states(ids), [new[key] for key in ids if key in new]
    Sector.objects.filter(pk__in=[key for key in ids if key not in new]).delete()
    # Sectors may swap names, and the unique index looks at one row at a time.
    renamed = [s.id for s in kept if s.id in old and old[s.id].name != s.name]
    stand_in = Concat(Repeat(Value("\x01"), 20), Cast("id", CharField()))
    Sector.objects.filter(pk__in=renamed).update(name=stand_in)
    # A restored sector continues from its last version, so that no version is used twice.
    logged = Change.objects.filter(kind="sector", object_id__in=[k for k in ids if k not in old])
    used = dict(logged.values_list("object_id").annotate(Count("id")))
    Sector.objects.bulk_create(
        [
            Sector(
                id=s.id,
                name=s.name,
                identity=s.identity,
                geometry=s.geometry,
                version=used.get(s.id, 0),
            )
            for s in kept
        ],
        batch_size=1000,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["name", "identity", "geometry"],
    )
    Sector.objects.filter(pk__in=ids).update(version=F("version") + 1)
    moved = [s for s in kept if s.id not in old or old[s.id].cells != s.cells]
    link = Sector.cells.through
    link.objects.filter(sector__in=[s.id for s in moved]).delete()
    link.objects.bulk_create(
        [link(sector_id=s.id, cell_id=cell) for s in moved for cell in s.cells], batch_size=5000
    )
    after, now = _states(ids), timezone.now()
    names = {key: sector.name for key, sector in (old | new).items()}
    Change.objects.bulk_create(
        [
            history.entry("sector", k, names[k], before.get(k), after.get(k), actor, now)
            for k in ids
        ],
        batch_size=1000,
    )
    return len(ids)


def _states(ids: list[int]) -> dict[int, dict[str, Any]]:
    cells = Prefetch("cells", Cell.objects.only("lac", "ci"))
    return {s.pk: s.snapshot() for s in Sector.objects.filter(pk__in=ids).prefetch_related(cells)}
