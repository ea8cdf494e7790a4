"""Which sectors a train could carry an identity between, whatever identities they have.

A radio drops an identity when it hears a broadcast without it (UIC O-3152, table 10).
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np
import shapely

from sectors.plan.braking import DEFAULT_SPEED
from sectors.plan.checks.survey import Survey

CLEARING = 30  # seconds: three broadcasts at the default 9.415 s (UIC O-3152, 3.1)
HORIZON = 30 * 60  # seconds for which a train is followed
CLEARING_DISTANCE = CLEARING * DEFAULT_SPEED / 3.6  # metres, where there is no track to follow

Pair = tuple[int, int]


def near_pairs(survey: Survey, among: Collection[int]) -> dict[Pair, float | None]:
    """Each pair, lower id first, with the chainage at which the identity arrives, if by track."""
    pairs: dict[Pair, float | None] = dict.fromkeys(_in_a_straight_line(survey, among))
    for sector in sorted(among):
        for other, chainage in _along_track(survey, sector).items():
            if other != sector and other in among:
                pairs.setdefault((min(sector, other), max(sector, other)), chainage)
    return pairs


def _along_track(survey: Survey, sector: int) -> dict[int, float]:
    """Follows every route out of the sector until the radio has surely dropped its identity."""
    cells, cell_sectors, at = survey.content.cells, survey.cell_sectors, survey.stretches_at
    own = set(survey.content.sectors[sector].cells)
    networks = {cells[cell].network for cell in own}
    starts = {node for stretch in survey.stretches_in.get(sector, ()) for node in stretch.nodes}
    queue = [(0.0, 0.0, node) for node in sorted(starts)]
    least: dict[int, float] = {}
    reached: dict[int, float] = {}
    while queue:
        elapsed, heard, node = heapq.heappop(queue)
        # A slower route to a node still counts if the radio has heard less on it.
        if heard >= least.get(node, math.inf):
            continue
        least[node] = heard
        for _, start, end, (head, tail), cell, sectors, seconds in at[node]:
            broadcast = () if cell is None else cell_sectors.get(cell, ())
            for other in (*sectors, *broadcast):
                if other not in reached:
                    reached[other] = start if node == head else end
            clears = (
                cell is not None
                and cell not in own
                and (
                    broadcast or cells[cell].sends_null_list or cells[cell].network not in networks
                )
            )
            now_heard = heard + seconds if clears else heard
            onward = tail if node == head else head
            if now_heard < least.get(onward, CLEARING) and elapsed + seconds < HORIZON:
                heapq.heappush(queue, (elapsed + seconds, now_heard, onward))
    return reached


def _in_a_straight_line(survey: Survey, among: Collection[int]) -> Iterator[Pair]:
    """For a sector with no track in it, finds those whose outline or cells are near its own."""
    trackless = {sector for sector in among if sector not in survey.stretches_in}
    if not trackless:
        return
    in_cell = defaultdict(list)
    for sector in among:
        for cell in survey.content.sectors[sector].cells:
            in_cell[cell].append(sector)
    footprints, drawn = survey.atlas.cells.shapes, survey.drawn.shapes
    ground = [(footprints[cell], owners) for cell, owners in in_cell.items() if cell in footprints]
    ground += [(drawn[sector], [sector]) for sector in among if sector in drawn]
    tree = shapely.STRtree([shape for shape, _ in ground])
    asking = [n for n, (_, owners) in enumerate(ground) if not trackless.isdisjoint(owners)]
    near = tree.query(tree.geometries[asking], "dwithin", distance=CLEARING_DISTANCE)
    for one, other in np.transpose(near).tolist():
        for a in trackless.intersection(ground[asking[one]][1]):
            yield from ((min(a, b), max(a, b)) for b in ground[other][1] if a != b)
