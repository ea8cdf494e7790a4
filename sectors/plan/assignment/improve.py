"""Branch and bound: over the whole of a small group of sectors, or a window on a large one."""

from collections.abc import Iterator
from itertools import islice

from sectors.plan.assignment.problem import Costs, Identities, Problem, cheapest, outwards

WINDOW = 12  # sectors
_STEPS_WHOLE = 20_000
_STEPS_WINDOW = 150
_STEPS_PER_SECTOR = 10  # for all searches of a kind; a count, so that every run ends alike


def improve(problem: Problem, identities: Identities) -> None:
    steps = whole = 2 * _STEPS_WHOLE + _STEPS_PER_SECTOR * len(identities)
    solved: set[int] = set()
    for sector in problem.changes:
        identities[sector] = _best_alone(problem, identities, sector)
    for sector, changes in problem.changes.items():
        cost = changes[identities[sector]] + problem.conflict(sector, identities)
        if sector in solved or cost == min(changes.values()):
            continue
        window = list(islice(outwards(problem.links, sector), WINDOW + 1))
        if len(window) <= WINDOW:
            solved.update(window)
            whole -= _Search(problem, identities, window).run(max(whole, _STEPS_WINDOW))
        elif steps > 0:
            window = _in_the_way(problem, identities, sector)
            steps -= _Search(problem, identities, window).run(_STEPS_WINDOW)


def _best_alone(problem: Problem, identities: Identities, sector: int) -> int:
    costs = problem.costs(sector, identities)
    return min(identities[sector], cheapest(costs), key=costs.__getitem__)


def _in_the_way(problem: Problem, identities: Identities, sector: int) -> list[int]:
    """Returns the sector, and the chain of neighbours that hold or want each other's identities."""
    window = [sector]
    for member in window:
        held, wanted = identities[member], cheapest(problem.changes[member])
        for other in problem.links[member]:
            blocks = identities[other] in (held, wanted) or cheapest(problem.changes[other]) == held
            if blocks and other not in window and len(window) < WINDOW:
                window.append(other)
    return list(dict.fromkeys([*window, *problem.links[sector]]))[:WINDOW]


class _Search:
    """Finds the cheapest identities for a window while all others stay as they are."""

    def __init__(self, problem: Problem, identities: Identities, window: list[int]) -> None:
        self.links, self.identities, self.steps = problem.links, identities, 0
        self.best = {sector: identities.pop(sector) for sector in window}
        self.costs = {sector: problem.costs(sector, identities) for sector in window}
        self.price = sum(self.costs[s][i] for s, i in self.best.items())
        self.price += sum(problem.conflict(sector, self.best) for sector in window) // 2

    def run(self, steps: int) -> int:
        self.steps = allowed = min(steps, _STEPS_WHOLE)
        self._extend({}, self.costs, 0)
        self.identities.update(self.best)
        return allowed - self.steps

    def _extend(self, chosen: Identities, open_: dict[int, Costs], spent: int) -> None:
        self.steps -= 1
        bound, sector = self._bound(open_)
        if spent + bound >= self.price:
            return
        if sector is None:
            self.best, self.price = chosen, spent
            return
        for identity in _distinct(open_, sector):
            if self.steps <= 0:
                return
            rest = {other: costs for other, costs in open_.items() if other != sector}
            for other in rest.keys() & self.links[sector].keys():
                cost = rest[other][identity] + self.links[sector][other]
                rest[other] = rest[other] | {identity: cost}
            self._extend(chosen | {sector: identity}, rest, spent + open_[sector][identity])

    def _bound(self, open_: dict[int, Costs]) -> tuple[int, int | None]:
        """Returns a lower bound on the cost of the open sectors, and the sector to decide next.

        Of mutually linked sectors that want one identity, all but one must do without it.
        """
        bound, ranked = 0, []
        for sector, costs in open_.items():
            first, second, *rest = sorted(costs.values())
            bound += first
            ranked.append((second - first, sum(rest), sector))
        ranked.sort(reverse=True)
        cliques: dict[int, list[list[int]]] = {}
        for regret, _, sector in ranked:
            links, wanting = self.links[sector], cliques.setdefault(cheapest(open_[sector]), [])
            if clique := next((c for c in wanting if all(o in links for o in c)), None):
                bound += min(regret, *(links[other] for other in clique))
                clique.append(sector)
            else:
                wanting.append([sector])
        return bound, ranked[0][2] if ranked else None


def _distinct(open_: dict[int, Costs], sector: int) -> Iterator[int]:
    """Yields identities, cheapest first, skipping any that costs every sector what another does."""
    seen = set()
    for identity in sorted(open_[sector], key=open_[sector].__getitem__):
        column = tuple(costs[identity] for costs in open_.values())
        if column not in seen:
            seen.add(column)
            yield identity
