"""Removes the last clashes by exhaustive search, or shows why nine identities cannot do."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from sectors.plan.assignment.problem import CLASH, Identities, Problem, cheapest, outwards
from sectors.plan.checks.identities import IDENTITIES
from sectors.plan.checks.survey import Survey

_NINE = len(IDENTITIES)
_WORK = 2_000_000  # sectors looked at in one search
_SIZES = (20, 40, 80)  # of the neighbourhoods in which a proof is sought first
_REMEDY = "Merge two of them, or make the cells and group call areas that they share fewer."

Graph = dict[int, dict[int, int]]


@dataclass(frozen=True, slots=True)
class Obstacle:
    sectors: tuple[int, ...]
    message: str
    proven: bool = True  # else the search gave up, and an assignment may yet exist


class _GaveUpError(Exception):
    pass


def overfull(survey: Survey) -> Obstacle | None:
    """Finds a cell or an emergency call area with ten sectors, too many for nine identities."""
    holders = (survey.cell_sectors, survey.name_cells), (survey.area_sectors, survey.name_areas)
    for sectors_of, name in holders:
        for holder, sectors in sorted(sectors_of.items()):
            if len(sectors) > _NINE:
                ten = tuple(sorted(sectors)[: _NINE + 1])
                return Obstacle(
                    ten,
                    f"Nine identities cannot do: {name([holder])} has {len(sectors):,} sectors, "
                    f"and each needs its own ({survey.name_sectors(sectors)}). Merge some, or "
                    "take them out of it, until nine are left.",
                )
    return None


def settle(survey: Survey, problem: Problem, identities: Identities) -> Obstacle | None:
    clashing = [s for s in problem.links if problem.conflict(s, identities) >= CLASH]
    if not clashing:
        return None
    graph = {s: {o: w for o, w in ls.items() if w == CLASH} for s, ls in problem.links.items()}
    for start in clashing:
        if problem.conflict(start, identities) < CLASH:
            continue
        core, peeled = _core(graph, outwards(graph, start))
        while core:
            worst = max(core, key=lambda s: (problem.conflict(s, identities), -s))
            part = list(outwards(core, worst))
            if obstacle := _solve(survey, core, part, identities):
                return obstacle
            core, _ = _core(core, core.keys() - set(part))
        for sector in peeled:
            del identities[sector]
        for sector in reversed(peeled):
            identities[sector] = cheapest(problem.costs(sector, identities))
    return None


def _solve(survey: Survey, core: Graph, part: list[int], identities: Identities) -> Obstacle | None:
    if all(identities[s] != identities[other] for s in part for other in core[s]):
        return None
    for size in _SIZES:
        if size < len(part) and _impossible(core, part[:size]):
            return _proof(survey, core, part[:size])
    try:
        found = _colour(_core(core, part)[0], _WORK)
    except _GaveUpError:
        around = tuple(sorted(islice(part, _SIZES[0])))
        return Obstacle(
            around,
            f"No assignment was found around {survey.name_sectors(around)}. The search gave up, "
            f"so it is not proven that none exists. {_REMEDY}",
            proven=False,
        )
    if found is None:
        return _proof(survey, core, part)
    identities.update(found)
    return None


def _proof(survey: Survey, graph: Graph, sectors: list[int]) -> Obstacle:
    """Reduces the sectors to a small set that still cannot be given identities."""
    needed = _core(graph, sectors)[0]
    for sector in reversed(sectors[: _SIZES[-1]]):
        if sector in needed and _impossible(graph, needed.keys() - {sector}):
            needed = _core(graph, needed.keys() - {sector})[0]
    return Obstacle(
        tuple(needed),
        f"Nine identities cannot do: {survey.name_sectors(needed)} share so many cells and group "
        f"call areas that every assignment leaves a clash. {_REMEDY}",
    )


def _impossible(graph: Graph, sectors: Iterable[int]) -> bool:
    try:
        return _colour(_core(graph, sectors)[0], _WORK // 40) is None
    except _GaveUpError:
        return False


def _core(graph: Graph, sectors: Iterable[int]) -> tuple[Graph, list[int]]:
    """Peels off sectors with fewer than nine rivals: an identity is always left for those."""
    among = set(sectors)
    core = {s: {o: w for o, w in graph[s].items() if o in among} for s in sorted(among)}
    peeled = [sector for sector, rivals in core.items() if len(rivals) < _NINE]
    for sector in peeled:
        for other in core.pop(sector):
            del core[other][sector]
            if len(core[other]) == _NINE - 1:
                peeled.append(other)
    return core, peeled


def _colour(graph: Graph, work: int) -> Identities | None:
    """Backtracks, least choice first. None means that there is no way."""
    chosen: Identities = {}
    trail: list[tuple[int, list[int]]] = []
    while len(chosen) < len(graph):
        if (work := work - len(graph)) < 0:
            raise _GaveUpError
        taken = {s: {chosen[o] for o in graph[s] if o in chosen} for s in graph if s not in chosen}
        sector = max(taken, key=lambda s: (len(taken[s]), len(graph[s])))
        # Identities that nobody has yet are all alike, so one of them is enough to try.
        worth_trying = IDENTITIES[: max(chosen.values(), default=0) + 1]
        trail.append((sector, [i for i in reversed(worth_trying) if i not in taken[sector]]))
        while not trail[-1][1]:
            chosen.pop(trail.pop()[0], None)
            if not trail:
                return None
        chosen[trail[-1][0]] = trail[-1][1].pop()
    return chosen
