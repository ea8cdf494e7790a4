"""The reconstruction against trains whose true places are known, seen through faulty feeds.

Nothing here comes from the reconstruction's own geometry or thresholds. `MOVING_SEEDS=50` tries
more worlds.
"""

import os
import random
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest

from benchmarks import staging
from benchmarks.ground import MAST_RANGE, Ground, StagedCall
from tests.calls.reconstruction import moving_world as world
from tests.calls.reconstruction.moving_feeds import KINDS, Feed

SEEDS = range(int(os.environ.get("MOVING_SEEDS", "1")))
TRAINS = 120
# A train may go unlisted if it was not seen from this long before the call until this long after.
AGES_OUT, FIRST_SEEN = 14 * 60, 120


class Case(NamedTuple):
    ground: Ground
    call: StagedCall
    train: world.Train
    kind: str
    samples: list
    depth: float  # the furthest that it was inside the area during the call, in metres
    said: staging.Said

    @property
    def seen(self):
        since = world.seconds_of(self.call.start) - AGES_OUT
        until = world.seconds_of(self.call.end) + FIRST_SEEN
        return any(since <= each.seconds <= until and not each.fault for each in self.samples)

    def __str__(self):
        area, start, end = self.call.area, *map(world.seconds_of, self.call[1:])
        before = [each for each in self.samples if each.seconds < start]
        later = self.samples[len(before) :]
        count = sum(each.seconds <= end for each in later) + 4
        lines = [
            f"Train {self.train.number} ({self.kind}) was {self.depth:+.0f} m inside area {area} "
            f"during a call of {end - start:.0f} s. The centre says: {self.said}"
        ]
        for each in before[-4:] + later[:count]:
            (true,) = self.ground.depth(area, self.train.spots([each.seconds]))
            told = f"{self.ground.depth(area, [each.spot])[0]:+.0f} m" if each.spot else each.track
            told = told if each.mast is None else f"cell {each.mast + 1}"
            lines.append(
                f"  {each.seconds - start:+5.0f} s: truly {true:+6.0f} m, told {told} {each.fault}"
                f" (speed {each.speed}, accuracy {each.accuracy})"
            )
        return "\n".join(lines)


def stage(seed, tracks):
    chance = random.Random(seed)
    ground, routes = world.railway(chance)
    calls, feed = world.calls(ground, chance), Feed(ground, routes, chance, tracks=tracks)
    trains = [world.train(str(1000 + n), routes, chance) for n in range(TRAINS)]
    kinds = [KINDS[n % len(KINDS)] for n in range(TRAINS)]
    fleet = [(t, kind, feed.samples(t, kind)) for t, kind in zip(trains, kinds, strict=True)]
    staging.publish(ground.content(tracks=tracks))
    staging.store_positions(feed.report(t, each) for t, _, samples in fleet for each in samples)
    for call, said in zip(calls, staging.verdicts(calls), strict=True):
        during = np.linspace(*map(world.seconds_of, call[1:]), 241)
        for train, kind, samples in fleet:
            depth = ground.depth(call.area, train.spots(during)).max()
            answer = said.get(train.number, staging.Said())
            yield Case(ground, call, train, kind, samples, depth, answer)


def complaint(what, cases):
    if not cases:
        return []
    worst = {case.kind: case for case in sorted(cases, key=lambda case: abs(case.depth))}
    return [f"{what}: {dict(Counter(case.kind for case in cases))}", *map(str, worst.values())]


def too_few(what, answers, floor):
    share = sum(answers) / len(answers)
    return [f"Only {share:.0%} of {len(answers)} {what}, not {floor:.0%}."] * (share < floor)


@pytest.mark.parametrize("tracks", [True, False], ids=["tracks", "no_tracks"])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_train_inside_is_missed_and_none_outside_is_accused(db, seed, tracks):
    cases = list(stage(seed, tracks))
    inside = [case for case in cases if case.depth > 0 and case.seen]
    outside = [case for case in cases if case.depth < 0]
    sound = [case for case in inside if case.kind == "sound"]
    complaints = [
        *complaint("Inside, and missed", [case for case in inside if case.said.absent]),
        *complaint(
            "Outside, and accused",
            [case for case in outside if case.said.accused or case.said.presence == "inside"],
        ),
        *too_few("inside are definite", [case.said.accused for case in inside], 0.4),
        *too_few("with a sound feed are definite", [case.said.accused for case in sound], 0.5),
        *too_few("outside are cleared", [case.said.absent for case in outside], 0.6),
    ]
    if complaints:
        pytest.fail("\n".join(complaints), pytrace=False)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_world_keeps_to_its_line_speeds_and_its_coverage(seed):
    chance = random.Random(seed)
    ground, routes = world.railway(chance)
    for route in routes:
        spots = route.spots(np.arange(0, route.length, 50))
        gaps = np.linalg.norm(spots[:, None] - np.array(ground.masts), axis=2).min(axis=1)
        assert gaps.max() < MAST_RANGE
    for _ in range(10):
        train = world.train("1", routes, chance)
        limits = [train.route.track(along).speed for along in train.along[:-1]]
        assert (abs(np.diff(train.along)) * 3.6 <= np.array(limits) + 0.01).all()
