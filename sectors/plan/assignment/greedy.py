"""A quick answer, which is usually free of conflicts but not always the cheapest."""

import heapq
import random

from sectors.plan.assignment.problem import REUSE, Identities, Problem, cheapest

_MOVES = 2000  # spent on one conflict
_MOVES_PER_SECTOR = 20  # spent on all of them


def first_attempt(problem: Problem) -> Identities:
    """Keeps what can be kept, then serves the sector with the least choice first (DSATUR)."""
    identities = _kept(problem)
    taken = {
        sector: {identities[other] for other in links if other in identities}
        for sector, links in problem.links.items()
        if sector not in identities
    }

    def urgency(sector: int) -> tuple[int, int, int]:
        return -len(taken[sector]), -len(problem.links[sector]), sector

    queue = sorted(map(urgency, taken))
    while queue:
        *_, sector = heapq.heappop(queue)
        if sector in identities:
            continue
        identities[sector] = identity = cheapest(problem.costs(sector, identities))
        for other in problem.links[sector]:
            if other not in identities and identity not in taken[other]:
                taken[other].add(identity)
                heapq.heappush(queue, urgency(other))
    return identities


def _kept(problem: Problem) -> Identities:
    """Keeps identities where it can: first the costliest to change, then the least clashing."""
    stakes = {sector: max(costs.values()) for sector, costs in problem.changes.items()}
    wishes = {sector: cheapest(problem.changes[sector]) for sector in stakes if stakes[sector]}
    rivals = {s: [o for o in problem.links[s] if wishes.get(o) == wishes[s]] for s in wishes}
    kept: Identities = {}
    for sector in sorted(wishes, key=lambda s: (-stakes[s], len(rivals[s]), s)):
        if not any(rival in kept for rival in rivals[sector]):
            kept[sector] = wishes[sector]
    return kept


def shake(problem: Problem, identities: Identities) -> None:
    """Tries to remove each conflict by changing neighbours, and keeps only improvements."""
    chance = random.Random(0)
    moves = 10 * _MOVES + _MOVES_PER_SECTOR * len(identities)
    for sector in sorted(identities, key=lambda s: (-problem.conflict(s, identities), s)):
        if moves > 0 and problem.conflict(sector, identities):
            moves -= _chase(problem, identities, sector, chance)


def _chase(problem: Problem, identities: Identities, start: int, chance: random.Random) -> int:
    """A tabu search: a sector may not soon return to an identity that it has left."""
    troubled, undo = [start], []
    barred: dict[tuple[int, int], int] = {}
    balance = moves = 0
    while troubled and moves < _MOVES:
        sector = troubled.pop(chance.randrange(len(troubled)))
        costs, old = problem.costs(sector, identities), identities[sector]
        if costs[old] < REUSE:
            continue
        moves += 1
        barred[sector, old] = moves + chance.randint(2, 8)
        allowed = [i for i in costs if barred.get((sector, i), 0) <= moves] or [old]
        new = min(allowed, key=lambda i: (costs[i] // REUSE, chance.random()))
        identities[sector] = new
        undo.append((sector, old))
        troubled += (other for other in problem.links[sector] if identities[other] == new)
        balance += costs[new] // REUSE - costs[old] // REUSE
        if balance < 0:
            undo.clear()
            break
    identities.update(reversed(undo))
    return moves
