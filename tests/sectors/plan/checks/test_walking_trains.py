"""Walks trains over random networks. The walk knows only metres, and no code of the check."""

import random
from collections import defaultdict
from itertools import pairwise
from math import cos, dist, sin, tau

from sectors.node.positions.sector_lists import Position, resolve_all
from sectors.plan.atlas import Atlas
from sectors.plan.braking import Braking
from sectors.plan.checks import check
from tests.sectors.plan.checks.plans import area, box, cell, degrees, plan, sector, track

PACE = 70  # metres between the places of the walk, at most
SLACK = 100  # metres: the check places each of two handovers to within 50
DECELERATION, REACTION = 0.9, 6
OBJECTIONS = {"warning-distance", "area-choice", "cell-in-no-area", "track-without-cell"}


class World:
    def __init__(self, seed):
        chance = random.Random(seed)
        self.places, self.speeds, self.next, self.rails = [], [], defaultdict(list), []
        self.lay(chance, (0, 0), None)
        for _ in range(chance.randint(2, 5)):
            origin = chance.randrange(len(self.places))
            x, y = self.places[origin]
            self.lay(chance, (x + chance.choice([0, 0, 20, 90]), y), origin)
        self.masts = {
            key: (x + chance.uniform(-200, 200), y + chance.uniform(-200, 200))
            for key, (x, y) in enumerate(chance.sample(self.places, 7), 1)
        }
        self.stated = chance.random() < 0.7
        reach = chance.uniform(3000, 9000)
        self.areas = {
            key: {other for other, there in self.masts.items() if dist(here, there) < reach}
            for key, here in self.masts.items()
        }
        west, east = (end(x for x, _ in self.places) for end in (min, max))
        cuts = [west - 1, *sorted(chance.uniform(west, east) for _ in range(2)), east + 1]
        overlap = chance.uniform(300, 2600)
        self.strips = {
            identity: (low - overlap, high + overlap)
            for identity, (low, high) in enumerate(pairwise(cuts), 1)
        }
        self.serving = [
            min(self.masts, key=lambda key: dist(place, self.masts[key])) for place in self.places
        ]

    def lay(self, chance, start, origin):
        """A straight line. It may stop short of the place that it branches from."""
        bearing, metres = chance.uniform(0, tau), chance.uniform(1500, 5000)
        speed, steps = chance.choice([40, 80, 120, 160, 200]), int(metres / PACE) + 1
        for step in range(steps + 1):
            far, here = metres * step / steps, len(self.places)
            self.places.append((start[0] + far * cos(bearing), start[1] + far * sin(bearing)))
            self.speeds.append(speed)
            if (before := here - 1 if step else origin) is not None:
                self.next[here].append(before)
                self.next[before].append(here)
        self.rails.append((start, self.places[-1], speed))

    def content(self):
        return plan(
            *(track(n, *ends, speed=speed) for n, (*ends, speed) in enumerate(self.rails, 1)),
            *(cell(key, *site, range=30_000) for key, site in self.masts.items()),
            *(sector(n, n, self.masts, box(*x, -30_000, 30_000)) for n, x in self.strips.items()),
            *(area(n, held, originating=[n] * self.stated) for n, held in self.areas.items()),
        )

    def unwarned(self, identities):
        """Each train that cannot stop before a caller, and that the caller's call misses."""
        for train, (x, _) in enumerate(self.places):
            pace = self.speeds[train] / 3.6
            running = [(train, None, pace * REACTION + pace**2 / (2 * DECELERATION) - SLACK)]
            while running:
                caller, behind, left = running.pop()
                if left <= 0:
                    continue
                west, east = self.strips[identities[caller]]
                if not west - 2 < x < east + 2 or any(
                    self.serving[train] not in held for held in self.chosen(self.serving[caller])
                ):
                    yield train, caller
                running += (
                    (place, caller, left - dist(self.places[caller], self.places[place]))
                    for place in self.next[caller]
                    if place != behind
                )

    def chosen(self, serving):
        if self.stated:
            return [self.areas[serving]]
        return [held for held in self.areas.values() if serving in held]


def test_no_train_goes_unwarned_in_a_plan_that_the_check_passes():
    braking, passed, caught = Braking(DECELERATION, REACTION), 0, 0
    for seed in range(80):
        world = World(seed)
        content = world.content()
        spots = [degrees(*place) for place in world.places]
        radios = resolve_all(
            Atlas(content, braking), [Position(lat=lat, lon=lon, accuracy=0) for lon, lat in spots]
        )
        missed = next(world.unwarned([int(radio.sectors[0]) for radio in radios]), None)
        if OBJECTIONS.isdisjoint(finding.code for finding in check(content, braking)):
            assert missed is None, seed
            passed += 1
        caught += missed is not None
    assert passed >= 15 and caught >= 15
