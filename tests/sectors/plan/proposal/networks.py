"""Tracks with masts along them, laid out in metres."""

import math
import random

import shapely

from tests.sectors.plan.checks.plans import cell, track


def with_masts(*lines, every=5000, speeds=()):
    """Tracks through the points of each line, and cells that cover them all."""
    speeds = dict(enumerate(speeds, 1))
    rows = [track(key, *points, speed=speeds.get(key)) for key, points in enumerate(lines, 1)]
    masts = []
    for line in map(shapely.LineString, lines):
        count = math.ceil(line.length / every)
        masts += [line.interpolate((n + 0.5) / count, normalized=True) for n in range(count)]
    return rows + [cell(key, mast.x, mast.y) for key, mast in enumerate(masts, 1)]


def random_network(seed):
    """Winding lines that branch off each other, some short of their junction, and cross."""
    chance, lines = random.Random(seed), []
    for _ in range(chance.randint(3, 14)):
        x, y = chance.uniform(0, 15_000), chance.uniform(0, 15_000)
        if lines and chance.random() < 0.75:
            along = chance.choice([0, 1, chance.random(), chance.random()])
            joint = shapely.LineString(chance.choice(lines)).interpolate(along, normalized=True)
            x, y = joint.x + chance.choice([0, 0, 20, 90]), joint.y
        heading, points = chance.uniform(0, math.tau), [(x, y)]
        for _ in range(chance.randint(1, 6)):
            heading += chance.uniform(-0.7, 0.7)
            step = chance.choice([80, 700, 3000, 6000])
            x, y = x + step * math.cos(heading), y + step * math.sin(heading)
            points.append((x, y))
        lines.append(points)
    speeds = [chance.choice([None, 40, 120, 200, 300]) for _ in lines]
    return with_masts(*lines, every=chance.choice([2000, 5000]), speeds=speeds)
