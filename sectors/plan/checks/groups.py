from collections import defaultdict
from collections.abc import Iterable


def roots(pairs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Maps each number in the pairs to the lowest number that a chain of pairs links it to."""
    parent: dict[int, int] = {}

    def root(item: int) -> int:
        while (above := parent.setdefault(item, item)) != item:
            parent[item] = item = parent[above]
        return item

    for one, other in pairs:
        low, high = sorted((root(one), root(other)))
        parent[high] = low
    return {item: root(item) for item in list(parent)}


def linked(pairs: Iterable[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """Splits the pairs into connected groups."""
    ordered = sorted(pairs)
    root, groups = roots(ordered), defaultdict(list)
    for pair in ordered:
        groups[root[pair[0]]].append(pair)
    return list(groups.values())
