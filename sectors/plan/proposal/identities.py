"""Gives identities, and merges proposed sectors where nine cannot do.

A merged sector holds all that its parts held, so it spares fewer trains and misses none.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations

from sectors.plan.assignment.greedy import first_attempt, shake
from sectors.plan.assignment.improve import improve
from sectors.plan.assignment.problem import CLASH, PUBLISHED, Costs, Identities, Problem
from sectors.plan.checks.identities import IDENTITIES
from sectors.plan.checks.survey import SHUNTING_EMERGENCY, TRAIN_EMERGENCY, Survey
from sectors.plan.content import Content
from sectors.plan.proposal.sectors import NewSector

_DRAWN = CLASH // 1000  # the cost of changing a planner's identity, which only a clash outweighs
_OVERHEARD = PUBLISHED // 1000  # it only stops a train in vain, so no identity in use changes


class Merger:
    """Changes `new` in place. `content` has all areas, and only the planner's sectors."""

    def __init__(
        self, content: Content, new: dict[int, NewSector], wishes: Mapping[int, int]
    ) -> None:
        self.new, self._kept, self._wishes = new, content.sectors, wishes
        self.merged: dict[int, list[str]] = defaultdict(list)  # the names that each took in
        of_cell = defaultdict(set)
        for key in (*new, *self._kept):
            for cell in (new.get(key) or self._kept[key]).cells:
                of_cell[cell].add(key)
        groups = {TRAIN_EMERGENCY, SHUNTING_EMERGENCY}
        areas = (area for area in content.areas.values() if groups.intersection(area.group_ids))
        in_areas = [{key for cell in a.cells for key in of_cell.get(cell, ())} for a in areas]
        # Sectors that share a cell or an emergency call area each need their own identity.
        crowds = sorted({tuple(sorted(crowd)) for crowd in (*of_cell.values(), *in_areas)})
        self._crowds = [set(crowd) for crowd in crowds]
        self._crowds_of: dict[int, list[set[int]]] = defaultdict(list)
        for crowd in self._crowds:
            for key in crowd:
                self._crowds_of[key].append(crowd)

    def without_clashes(self) -> Identities:
        """A clash is left only where the planner's own sectors leave no way out."""
        for crowd in sorted(self._crowds, key=len, reverse=True):
            while len(crowd) > len(IDENTITIES) and self._merge_two_of(crowd):
                pass
        while True:
            problem = Problem(self._rivals(), self._changes())
            identities = first_attempt(problem)
            shake(problem, identities)
            eased: set[int] = set()  # one merge may end all the clashes around it
            for key, rivals in problem.links.items():
                around = {key, *rivals}
                clashes = key not in eased and problem.conflict(key, identities)
                if clashes and self._merge_two_of(around):
                    eased |= around
            if not eased:
                return identities

    def spread_out(self, survey: Survey, identities: Identities) -> None:
        """Moves identities apart along the tracks. `survey` is that of the whole proposal."""
        problem = Problem(Problem.of(survey, {}, {}).links, self._changes())
        shake(problem, identities)
        for one, other in _overheard(survey):
            problem.links[one].setdefault(other, _OVERHEARD)
            problem.links[other].setdefault(one, _OVERHEARD)
        improve(problem, identities)

    def _rivals(self) -> dict[int, dict[int, int]]:
        rivals: dict[int, dict[int, int]] = {key: {} for key in sorted([*self._kept, *self.new])}
        for crowd in self._crowds:
            for one, other in combinations(sorted(crowd), 2):
                rivals[one][other] = rivals[other][one] = CLASH
        return rivals

    def _changes(self) -> dict[int, Costs]:
        stakes = {key: (self._wishes.get(key), PUBLISHED) for key in self.new}
        stakes |= {key: (sector.identity, _DRAWN) for key, sector in self._kept.items()}
        return {
            key: {identity: cost * (wish not in (None, identity)) for identity in IDENTITIES}
            for key, (wish, cost) in sorted(stakes.items())
        }

    def _merge_two_of(self, among: set[int]) -> bool:
        """Merges the smallest proposed sector into the one with which it shares most cells."""
        new = self.new
        if len(keys := sorted(among & new.keys())) < 2:
            return False
        gone = min(keys, key=lambda key: len(new[key].nodes))
        keys.remove(gone)
        taker = max(keys, key=lambda k: (len(new[k].cells & new[gone].cells), -len(new[k].nodes)))
        sector = new.pop(gone)
        new[taker].nodes |= sector.nodes
        new[taker].cells |= sector.cells
        self.merged[taker] += [sector.name, *self.merged.pop(gone, ())]
        for crowd in self._crowds_of.pop(gone, ()):
            crowd.discard(gone)
            if taker not in crowd:
                crowd.add(taker)
                self._crowds_of[taker].append(crowd)
        return True


def _overheard(survey: Survey) -> Iterator[tuple[int, int]]:
    """Pairs each sector with those that its calls cover, even where other cells serve them."""
    cells, sectors = survey.atlas.cells, survey.drawn
    sector, cell = cells.tree.query(sectors.tree.geometries, predicate="intersects")
    under = defaultdict(set)
    for key, covering in zip(sectors.ids[sector].tolist(), cells.ids[cell].tolist(), strict=True):
        under[covering].add(key)
    for area in survey.train_areas:
        origins = area.originating_cells or area.cells
        callers = {key for cell in origins for key in survey.cell_sectors.get(cell, ())}
        reached = {key for cell in area.cells for key in under.get(cell, ())}
        yield from ((one, other) for one in callers for other in reached if one != other)
