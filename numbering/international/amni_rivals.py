"""Which networks must have different AMNIs.

A number that a network anchors is entered in every network it shares the area with. So two
networks need different AMNIs if they share areas with each other, or both with a third.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from numbering.areas.spec import AreaSpec
from numbering.models import Network

Graph = dict[int, set[int]]


def borders() -> Graph:
    graph: Graph = defaultdict(set)
    for one, other in Network.neighbours.through.objects.values_list("from_network", "to_network"):
        graph[one].add(other)
    return graph


def partners(bordering: Graph, areas: Iterable[AreaSpec]) -> Graph:
    """For each network, those that it borders or already shares an area with."""
    graph: Graph = defaultdict(set, {one: others - {one} for one, others in bordering.items()})
    for members in {tuple(side.network for side in area.sides) for area in areas}:
        for one, other in combinations(members, 2):
            graph[one].add(other)
            graph[other].add(one)
    return graph


def rivals(partnered: Graph) -> Graph:
    """For each network, those whose AMNI it may not have."""
    graph: Graph = defaultdict(set)
    for host, others in partnered.items():
        for one in others | {host}:
            graph[one] |= (others | {host}) - {one}
    return graph


def connected(members: set[int], bordering: Graph) -> bool:
    """Whether a train could reach each of these networks without leaving them."""
    left = set(members)
    frontier = [left.pop()]
    while frontier:
        reached = bordering.get(frontier.pop(), set()) & left
        left -= reached
        frontier.extend(reached)
    return not left
