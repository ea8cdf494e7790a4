"""Previews a proposal, and writes it: its areas at once, and its sectors into the draft.

What an earlier proposal wrote is drawn afresh, unless somebody has changed it since.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction

from ac_core.db import copy
from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.history import Conflict
from numbering.models import Change, Network, Side
from sectors.plan import in_force
from sectors.plan.content import CallArea, Content
from sectors.plan.drafting import bulk_edits, draft, review
from sectors.plan.drafting.proposal_notes import merges, notes
from sectors.plan.models import Sector
from sectors.plan.proposal import NothingToPropose, Proposal, propose
from sectors.plan.publishing import counted

_MARK = " (proposal)"  # follows the actor's name in the history
_NUMBERS = range(10_000, 90_000)  # those that start with 9 are international (UIC O-8300, 5)
_CHANGED = "The draft has changed since the preview. Nothing was written. Preview it again."


@dataclass(frozen=True)
class Proposed:
    before: Content
    digest: str  # of `before`
    proposal: Proposal  # with the areas' numbers
    notes: list[str]
    findings: list[review.Finding]
    written: bool = False

    @property
    def content(self) -> Content:
        return self.proposal.content

    @property
    def merges(self) -> list[str]:
        return merges(self.proposal)

    @property
    def summary(self) -> str:
        sectors, areas = len(self.proposal.sectors), len(self.proposal.areas)
        counts = f"{counted(sectors, 'sector')} and {counted(areas, 'group call area')}"
        return f"Proposed {counts}." + ("" if self.written else " Nothing was written.")


def preview() -> Proposed:
    """Raises `ValidationError` if there is nothing to propose from."""
    proposed = _proposed(draft.snapshot())
    return replace(proposed, findings=review.findings_of(proposed.content))


@transaction.atomic
def accept(actor: str, digest: str = "") -> Proposed:
    """Writes the proposal, and checks the draft. With a preview's `digest`, only that proposal.

    Raises `ValidationError` or `Conflict`.
    """
    before = bulk_edits.hold_draft()
    if digest and digest != draft.digest_of(before):
        raise Conflict(_CHANGED)
    proposed = _proposed(before)
    _write_areas(proposed, actor + _MARK)
    _write_sectors(proposed, actor)
    return replace(proposed, findings=review.check(actor).findings, written=True)


def _proposed(before: Content) -> Proposed:
    sectors, areas = _untouched("sector"), _untouched("area")
    kept = replace(
        before,
        sectors={key: sector for key, sector in before.sectors.items() if key not in sectors},
        areas={key: area for key, area in before.areas.items() if key not in areas},
    )
    published = in_force.content_of(in_force.plan_at())
    known = (*before.sectors.values(), *published.sectors.values())
    try:
        proposal = propose(
            kept, settings.AC_BRAKING, {s.name: s.identity for s in known if s.identity}
        )
    except NothingToPropose as error:
        raise ValidationError(str(error)) from None
    earlier = [area for key, area in before.areas.items() if key in areas]
    numbered = proposal.content.areas | {area.id: area for area in _numbered(proposal, earlier)}
    proposal = replace(proposal, content=replace(proposal.content, areas=numbered))
    remarks = list(notes(before, kept, proposal, published))
    return Proposed(before, draft.digest_of(before), proposal, remarks, [])


def _untouched(kind: str) -> set[int]:
    """The rows whose last change was made by a proposal."""
    last = Change.objects.filter(kind=kind).order_by("object_id", "-id").distinct("object_id")
    return {key for key, actor in last.values_list("object_id", "actor") if actor.endswith(_MARK)}


def _numbered(proposal: Proposal, earlier: list[CallArea]) -> Iterator[CallArea]:
    """A cell's area keeps its number. A new one gets a number that no area ever had."""
    had = {cell: area.number for area in earlier for cell in area.originating_cells}
    used = {*Change.objects.filter(kind="area").values_list("key", flat=True).distinct()}
    used.update(Side.objects.values_list("number", flat=True))
    free = (number for number in map(str, _NUMBERS) if number not in used)
    given: set[str] = set()
    for area in (proposal.content.areas[key] for key in proposal.areas):
        old = (had[cell] for cell in area.originating_cells if cell in had)
        if not (number := next((n for n in old if n not in given), None) or next(free, None)):
            raise ValidationError("No unused area number is left between 10000 and 89999.")
        given.add(number)
        yield area._replace(number=number)


def _write_areas(proposed: Proposed, actor: str) -> None:
    content, ours = proposed.content, Network.own().pk
    kept = content.areas.keys() - set(proposed.proposal.areas)
    read = proposed.before.areas.keys() & _untouched("area")
    if read | kept != proposed.before.areas.keys():
        raise Conflict(_CHANGED)  # the lock on the draft does not hold its areas
    earlier = {area.number: area for area in store.load() if area.id in read}

    def labels(cells: list[int]) -> tuple[str, ...]:
        return tuple(content.cells[cell].label for cell in cells)

    specs = []
    for area in (content.areas[key] for key in proposed.proposal.areas):
        side = SideSpec(ours, labels(area.cells), originating_cells=labels(area.originating_cells))
        spec = AreaSpec(area.number, area.name, (side,), tuple(area.group_ids))
        old = earlier.pop(area.number, None)
        specs.append(replace(spec, id=old.id, version=old.version) if old else spec)
    for gone in earlier.values():
        store.delete(gone, actor)
    store.save(specs, actor)


def _write_sectors(proposed: Proposed, actor: str) -> None:
    before, wanted = proposed.before.sectors, dict(proposed.content.sectors)
    new = [wanted.pop(key) for key in proposed.proposal.sectors]
    # An identity given to one of the planner's sectors must not make it the proposal's.
    bulk_edits.write_sectors(before, before | wanted, actor)
    earlier = {sector.name: key for key, sector in before.items() if key not in wanted}
    ids = iter(copy.new_ids(Sector, sum(sector.name not in earlier for sector in new)))
    placed = (sector._replace(id=earlier.get(sector.name) or next(ids)) for sector in new)
    bulk_edits.write_sectors(before | wanted, wanted | {s.id: s for s in placed}, actor + _MARK)
