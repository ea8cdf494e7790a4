"""The assignment as a weighted colouring: the cheapest one is the best."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Self

from sectors.plan.checks.identities import IDENTITIES
from sectors.plan.checks.reach import near_pairs
from sectors.plan.checks.survey import Survey

# Each of these costs outweighs any number of those before it.
DRAFT, PUBLISHED, REUSE, CLASH = 1, 10**6, 10**12, 10**18

Identities = dict[int, int]
Costs = dict[int, int]  # by identity


@dataclass(frozen=True, slots=True)
class Problem:
    links: dict[int, dict[int, int]]  # what it costs if two sectors share an identity
    changes: dict[int, Costs]  # what each identity costs a sector by itself

    @classmethod
    def of(cls, survey: Survey, published: Mapping[int, int], draft: Mapping[int, int]) -> Self:
        sectors = sorted(survey.content.sectors)
        weights = dict.fromkeys(near_pairs(survey, set(sectors)), REUSE)
        for together in {*survey.cell_sectors.values(), *survey.area_sectors.values()}:
            weights.update(dict.fromkeys(combinations(sorted(together), 2), CLASH))
        links: dict[int, dict[int, int]] = {sector: {} for sector in sectors}
        for (a, b), weight in sorted(weights.items()):
            links[a][b] = links[b][a] = weight
        changes = {
            s: {
                i: PUBLISHED * (published.get(s, i) != i) + DRAFT * (draft.get(s, i) != i)
                for i in IDENTITIES
            }
            for s in sectors
        }
        return cls(links, changes)

    def costs(self, sector: int, identities: Identities) -> Costs:
        """What each identity would cost the sector, beside those that the others have."""
        costs = self.changes[sector].copy()
        for other, weight in self.links[sector].items():
            if identity := identities.get(other):
                costs[identity] += weight
        return costs

    def conflict(self, sector: int, identities: Identities) -> int:
        own = identities[sector]
        return sum(w for other, w in self.links[sector].items() if identities.get(other) == own)


def cheapest(costs: Costs) -> int:
    return min(costs, key=costs.__getitem__)


def outwards(links: Mapping[int, Mapping[int, int]], start: int) -> Iterator[int]:
    """The sectors linked to one, nearest first."""
    seen, queue = {start}, [start]
    for sector in queue:
        yield sector
        fresh = [other for other in links[sector] if other not in seen]
        seen.update(fresh)
        queue += fresh
