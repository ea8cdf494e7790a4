"""Sets of closed stretches of time. Each result is in order, and none of its spans touch."""

from collections.abc import Iterable

Span = tuple[float, float]


def union(spans: Iterable[Span]) -> list[Span]:
    """Drops those that end before they start."""
    merged: list[Span] = []
    for since, until in sorted(span for span in spans if span[0] <= span[1]):
        if merged and since <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], until)
        else:
            merged.append((since, until))
    return merged


def common(some: Iterable[Span], others: list[Span]) -> list[Span]:
    return union((max(a, c), min(b, d)) for a, b in some for c, d in others)


def without(spans: Iterable[Span], cuts: Iterable[Span]) -> list[Span]:
    left = union(spans)
    for since, until in union(cuts):
        before = [(a, min(b, since)) for a, b in left if a < since]
        left = before + [(max(a, until), b) for a, b in left if b > until]
    return left
