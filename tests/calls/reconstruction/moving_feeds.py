"""What location feeds make of a moving train: only faults that leave the truth knowable.

A false place is let in only where the feed itself betrays it. One that fits all the other reports
cannot be told from a true one, by any method.
"""

import math
from dataclasses import dataclass, replace

from benchmarks.ground import LAC, Report
from tests.calls.reconstruction.moving_world import FASTEST, SECONDS, TUNNEL, moment

KINDS = ("sound", "gaps", "ends", "repeats", "jumps", "zeros", "cell", "track", "tunnel", "mixed")


@dataclass(frozen=True)
class Sample:
    seconds: float
    spot: tuple | None = None
    speed: int | None = None
    accuracy: int | None = None
    track: str = ""
    mast: int | None = None
    fault: str = ""


class Feed:
    def __init__(self, ground, routes, chance, *, tracks):
        self.ground, self.routes, self.chance, self.tracks = ground, routes, chance, tracks
        # No train could do this: half as much again as any line allows, or with no lines to go by,
        # the highest line speed that a plan can state.
        self.impossible = (1.5 * FASTEST if tracks else 500) / 3.6

    def samples(self, train, kind):
        samples = self._sound(train)
        faults = ("gaps", "tunnel", "repeats", "jumps", "zeros") if kind == "mixed" else (kind,)
        for fault in faults:
            if fault != "sound" and (self.tracks or fault not in ("track", "tunnel")):
                samples = getattr(self, f"_{fault}")(samples, train)
        return samples

    def report(self, train, sample):
        place = self.ground.degrees(*sample.spot) if sample.spot else (None, None)
        cell = (None, None) if sample.mast is None else (LAC, sample.mast + 1)
        return Report(
            train.number,
            moment(sample.seconds),
            *((0, 0) if sample.fault == "zero" else place),
            sample.speed,
            sample.accuracy,
            sample.track,
            *cell,
        )

    def _sound(self, train):
        """Noise stays within the stated accuracy, or within 15 m where none is stated."""
        chance, samples = self.chance, []
        period, accuracy = chance.choice([10, 30, 60, 120]), chance.choice([None, None, 30, 300])
        noise, with_speed = chance.choice([0, 1, 1]) * (accuracy or 15), chance.random() < 0.5
        seconds = chance.uniform(0, period)
        while seconds < SECONDS - 1:
            x, y = train.spots([seconds])[0]
            off, angle = noise * chance.random(), chance.uniform(0, math.tau)
            spot = (x + off * math.cos(angle), y + off * math.sin(angle))
            speed = train.speed(seconds) if with_speed else None
            samples.append(Sample(seconds, spot, speed, accuracy))
            seconds += period * chance.uniform(0.9, 1.1)
        return samples

    def _gaps(self, samples, train):
        for _ in range(2):
            since, length = self.chance.uniform(700, 1600), self.chance.uniform(90, 600)
            samples = [each for each in samples if not since < each.seconds < since + length]
        return samples

    def _ends(self, samples, train):
        """The feed stops for good, or only begins, around the time of the calls."""
        edge, stops = self.chance.uniform(700, 1600), self.chance.random() < 0.7
        return [each for each in samples if (each.seconds < edge) == stops]

    def _repeats(self, samples, train):
        """The feed freezes for up to five minutes. It shows by a place that stays although its
        speed says otherwise, or by an impossible leap when the feed catches up."""
        samples, index = list(samples), 1
        while index < len(samples) - 2:
            old, until = samples[index], samples[index].seconds + self.chance.uniform(20, 300)
            run = [each for each in samples[index + 1 : -2] if each.seconds < until]
            after = index + len(run) + 1
            if run and old.spot and self.chance.random() < 0.5:
                stale = [replace(old, seconds=each.seconds, fault="repeat") for each in run]
                if (old.speed or 0) > 30 or self._beyond_reach(stale[-1], samples[after]):
                    samples[index + 1 : after] = stale
            index = after + 1
        return samples

    def _jumps(self, samples, train):
        """A single fix lands on a line or in the fields, out of reach of both its neighbours."""
        chance, samples = self.chance, list(samples)
        for index in range(2, len(samples) - 2):
            near = samples[index - 2 : index + 3]
            if chance.random() > 0.2 or any(each.fault or not each.spot for each in near):
                continue
            route, (x, y) = chance.choice(self.routes), samples[index].spot
            on_a_line = tuple(route.spots([chance.uniform(0, route.length)])[0])
            anywhere = (x + chance.uniform(-20_000, 20_000), y + chance.uniform(-20_000, 20_000))
            false = replace(samples[index], spot=chance.choice([on_a_line, anywhere]), fault="jump")
            if self._beyond_reach(near[1], false) and self._beyond_reach(false, near[3]):
                samples[index] = false
        return samples

    def _zeros(self, samples, train):
        """Never next to another fault, whose evidence that would remove."""
        return [
            Sample(each.seconds, fault="zero")
            if self.chance.random() < 0.25
            and not any(other.fault for other in samples[max(index - 2, 0) : index + 3])
            else each
            for index, each in enumerate(samples)
        ]

    def _cell(self, samples, train):
        spots = train.spots([each.seconds for each in samples])
        return [
            Sample(each.seconds, mast=self.ground.nearest_masts(spot, 1)[0])
            for each, spot in zip(samples, spots, strict=True)
        ]

    def _track(self, samples, train):
        return [
            Sample(each.seconds, track=train.route.track(train.metres(each.seconds)).ref)
            for each in samples
        ]

    def _tunnel(self, samples, train):
        pairs = zip(samples, self._track(samples, train), strict=True)
        return [by_track if by_track.track == TUNNEL else each for each, by_track in pairs]

    def _beyond_reach(self, one, other):
        if not (one.spot and other.spot):
            return False
        slack = 1000 + 2 * (one.accuracy or 0)
        reach = self.impossible * (other.seconds - one.seconds) + slack
        return math.dist(one.spot, other.spot) > reach
