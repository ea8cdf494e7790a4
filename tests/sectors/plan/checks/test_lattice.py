"""The rules about track, against a reference that walks a lattice of square tiles.

Tracks run between the middles of tiles. A cell covers one tile, and so does a sector.
"""

import random
from itertools import combinations, product

import pytest
from pyproj import Geod
from shapely.geometry import shape

from sectors.plan.checks import check
from tests.sectors.plan.checks.plans import area, box, cell, plan, sector, track

TILE, WIDTH, HEIGHT = 500, 6, 3
TILES = range(WIDTH * HEIGHT)


def _middle(tile):
    return tile % WIDTH * TILE, tile // WIDTH * TILE


def _square(tile):
    x, y = _middle(tile)
    return box(x - TILE / 2, x + TILE / 2, y - TILE / 2, y + TILE / 2)


class World:
    def __init__(self, seed):
        chance = random.Random(seed)
        steps = [(t, t + 1) for t in TILES if (t + 1) % WIDTH] + [
            (t, t + WIDTH) for t in TILES[:-WIDTH]
        ]
        self.edges = [(a, b, chance.choice([40, 160, 160])) for a, b in chance.sample(steps, 20)]
        self.cells = {
            t: cell(
                t,
                *_middle(t),
                network="262-10" if t % WIDTH == WIDTH - 1 else "",
                coverage=_square(t),
                sends_null_list=chance.random() < 0.3,
            )
            for t in chance.sample(TILES, 15)
        }
        self.sectors = {}
        for t in chance.sample(sorted({t for edge in self.edges for t in edge[:2]}), 7):
            own = {t if t in self.cells and chance.random() < 0.8 else chance.choice([*self.cells])}
            own.update(chance.sample([*self.cells], chance.randint(0, 1)))
            self.sectors[t] = sector(t, chance.randint(1, 3), own, _square(t))
        self.areas = [
            area(n, chance.sample([*self.cells], 4), international=n < 2) for n in range(3)
        ]
        tracks = (
            track(n, _middle(a), _middle(b), speed=v) for n, (a, b, v) in enumerate(self.edges)
        )
        self.findings = check(
            plan(*self.cells.values(), *self.sectors.values(), *self.areas, *tracks)
        )

    def found(self, code):
        return [finding for finding in self.findings if finding.code == code]

    def metres_in(self, tiles):
        return sum(TILE / 2 for edge in self.edges for tile in edge[:2] if tile in tiles)

    def carried(self, origin):
        """The tiles that a train enters with the identity, by trying every route."""
        networks = {self.cells[c].network for c in origin.cells}
        clearing = {
            t
            for t, c in self.cells.items()
            if t not in origin.cells
            and (
                c.sends_null_list
                or c.network not in networks
                or any(t in s.cells for s in self.sectors.values())
            )
        } - {origin.id}

        def routes(route, heard):
            for a, b, speed in self.edges:
                for here, there in (a, b), (b, a):
                    half = TILE / 2 / (speed / 3.6)
                    at_edge = heard + half * (here in clearing)
                    if here == route[-1] and there not in route and at_edge < 30:
                        yield there
                        yield from routes([*route, there], at_edge + half * (there in clearing))

        return {origin.id, *routes([origin.id], 0)}


@pytest.fixture(scope="module")
def worlds():
    return [World(seed) for seed in range(80)]


def _highlighted(findings):
    return sum(Geod(ellps="WGS84").geometry_length(shape(f.geometry)) for f in findings)


def _groups(pairs):
    groups = []
    for pair in pairs:
        touched = [group for group in groups if group & set(pair)]
        groups = [g for g in groups if g not in touched] + [set(pair).union(*touched)]
    return sorted(tuple(sorted(group)) for group in groups)


def test_the_worlds_show_every_warning(worlds):
    assert len({f.code for w in worlds for f in w.findings if f.severity == "warning"}) >= 6


def test_track_without_a_cell_is_that_in_tiles_without_one(worlds):
    for world in worlds:
        expected = world.metres_in(set(TILES) - set(world.cells))
        assert _highlighted(world.found("track-without-cell")) == pytest.approx(expected, abs=5)


def test_track_without_a_sector_leaves_out_what_another_network_serves(worlds):
    for world in worlds:
        abroad = {t for t, c in world.cells.items() if c.network}
        expected = world.metres_in(set(TILES) - set(world.sectors) - abroad)
        assert _highlighted(world.found("track-without-sector")) == pytest.approx(expected, abs=5)


def test_a_sector_must_list_the_cell_that_serves_its_track(worlds):
    for world in worlds:
        expected = [
            ((t,), (t,)) for t, s in world.sectors.items() if t in world.cells and t not in s.cells
        ]
        found = world.found("served-from-outside")
        assert sorted((f.sectors, f.cells) for f in found) == sorted(expected)


def test_cells_that_follow_each_other_on_a_track_must_share_an_area(worlds):
    for world in worlds:
        apart = [
            (a, b)
            for a, b, _ in world.edges
            if {a, b} <= set(world.cells) and not any({a, b} <= set(r.cells) for r in world.areas)
        ]
        assert sorted(f.cells for f in world.found("neighbours-apart")) == _groups(apart)


def test_a_sector_on_both_sides_of_a_border_needs_an_international_area(worlds):
    for world in worlds:
        expected = []
        for t, s in sorted(world.sectors.items()):
            present = {t, *s.cells} & set(world.cells)
            abroad = {c for c in present if world.cells[c].network}
            crossings = list(product(abroad, present - abroad))
            shared = [set(r.cells) for r in world.areas if r.international]
            if crossings and not any(set(pair) <= r for pair in crossings for r in shared):
                expected.append((t,))
        assert sorted(f.sectors for f in world.found("border")) == expected


def test_reuse_is_too_near_when_some_route_carries_the_identity_over(worlds):
    for world in worlds:
        near = []
        for a, b in combinations(world.sectors.values(), 2):
            holders = [{c} for c in world.cells] + [set(r.cells) for r in world.areas]
            clash = any(h & set(a.cells) and h & set(b.cells) for h in holders)
            if a.identity != b.identity or clash:
                continue
            if world.carried(a) & {b.id, *b.cells} or world.carried(b) & {a.id, *a.cells}:
                near.append((a.id, b.id))
        assert sorted(f.sectors for f in world.found("reused-nearby")) == _groups(near)
