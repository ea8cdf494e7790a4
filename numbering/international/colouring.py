"""Gives rivals different digits while changing as little as possible. Pure.

This is graph colouring, which has no fast exact method: a branch-and-bound search with a budget.
"""

from collections.abc import Mapping
from dataclasses import dataclass

BUDGET = 1_000_000  # networks looked at; about two seconds
MAX_NETWORKS = 500  # the search recurses once for each


@dataclass(frozen=True, slots=True)
class Colouring:
    digits: dict[int, int] | None  # None if none was found
    proven: bool  # that it is the cheapest, or that there is none


def colour(
    rivals: Mapping[int, set[int]],
    current: Mapping[int, int],
    cost: Mapping[int, int],
    digits: int = 10,
    budget: int = BUDGET,
) -> Colouring:
    """`cost` is the price, above 0, of taking its `current` digit from a network."""
    if len(rivals) > MAX_NETWORKS:
        return Colouring(None, proven=False)
    chosen: dict[int, int] = {}
    best: dict[int, int] | None = None
    lowest = float("inf")

    def search(spent: int) -> None:
        nonlocal best, lowest, budget
        barred = {
            node: {chosen[rival] for rival in others if rival in chosen}
            for node, others in rivals.items()
            if node not in chosen
        }
        budget -= len(barred)
        if spent + _unavoidable(barred, rivals, current, cost) >= lowest:
            return
        if not barred:
            best, lowest = dict(chosen), spent
            return
        node = max(barred, key=lambda n: (len(barred[n]), cost.get(n, 0), len(rivals[n]), -n))
        wanted = {current[other] for other in barred if other in current}
        # Digits that nobody has or wants are interchangeable, so one stands for them all.
        known = wanted | set(chosen.values())
        fresh = [digit for digit in range(digits) if digit not in known][:1]
        theirs = {current.get(rival) for rival in rivals[node] if rival in barred}
        options = (known | set(fresh)) - barred[node]
        for digit in sorted(options, key=lambda d: (d != current.get(node), d in theirs, d)):
            if budget <= 0:
                return
            chosen[node] = digit
            search(spent + (cost[node] if current.get(node, digit) != digit else 0))
            del chosen[node]

    search(0)
    return Colouring(best, proven=budget > 0)


def _unavoidable(
    barred: Mapping[int, set[int]],
    rivals: Mapping[int, set[int]],
    current: Mapping[int, int],
    cost: Mapping[int, int],
) -> int:
    """Returns a lower bound on the cost: barred digits, and all but one of each clashing group."""
    total = 0
    groups: dict[int, list[set[int]]] = {}
    for node in barred.keys() & current.keys():
        if current[node] in barred[node]:
            total += cost[node]
            continue
        alike = groups.setdefault(current[node], [])
        if group := next((group for group in alike if group <= rivals[node]), None):
            group.add(node)
        else:
            alike.append({node})
    for alike in groups.values():
        for group in alike:
            total += sum(sorted(cost[node] for node in group)[:-1])
    return total
