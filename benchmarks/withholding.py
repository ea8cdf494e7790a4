"""Stages calls at the moments of recorded fixes, and withholds those fixes as the truth.

A fix that only repeats an old place is no truth, since the train may be kilometres on: it stays in
the feed, and its train is not judged at that moment. The repeats that follow a truth would give it
away, so they are withheld with it. No Django.
"""

import random
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import takewhile
from typing import NamedTuple

from benchmarks.ground import Report, StagedCall
from benchmarks.recordings import Recording

QUARTER_HOUR = timedelta(minutes=15)
_APART = timedelta(minutes=20)  # so that one moment's gap does not widen another's
_HALF_CALL = timedelta(seconds=0.5)  # the truth is known for an instant only


class Case(NamedTuple):
    """One train in one call."""

    truth: Report
    depth: float  # metres inside the area; negative is outside


@dataclass
class Trial:
    calls: dict[StagedCall, list[Case]] = field(default_factory=dict)
    feed: dict[str, list[Report]] = field(default_factory=dict)
    repeats: int = 0  # fixes at the chosen moments that were no truth
    lone: int = 0  # truths whose train has no other fix within a quarter of an hour


def draw(recording: Recording, calls: int, seed: int = 0, *, keep_repeats: bool = False) -> Trial:
    """About so many calls, if the recording is long enough. For each truth there is one in an area
    that holds it, and one in an area that begins at the next mast or the one after."""
    chance, trial, withheld = random.Random(seed), Trial(), set()
    for fixes in _moments(recording, chance):
        if len(trial.calls) >= calls:
            break
        truths = []
        for number, index in fixes:
            reports = recording.trains[number]
            hidden = [reports[index], *([] if keep_repeats else _repeats_after(reports, index))]
            if _is_repeat(reports, index):
                trial.repeats += 1
            elif set(around(reports, reports[index].at, QUARTER_HOUR)) <= set(hidden):
                trial.lone += 1
            else:
                truths.append(reports[index])
                withheld.update(hidden)
        trial.calls |= _calls(recording, truths, chance)
    for number, reports in recording.trains.items():
        trial.feed[number] = [report for report in reports if report not in withheld]
    return trial


def around(reports: list[Report], moment: datetime, reach: timedelta) -> list[Report]:
    return [report for report in reports if abs(report.at - moment) <= reach]


def _moments(recording: Recording, chance: random.Random) -> list[list[tuple[str, int]]]:
    """In a random order, the fixes of each chosen moment, by train and index."""
    fixes = defaultdict(list)
    for number, reports in recording.trains.items():
        for index, report in enumerate(reports):
            fixes[report.at].append((number, index))
    chosen: list[datetime] = []
    for moment in chance.sample(sorted(fixes), len(fixes)):
        if all(abs(moment - other) >= _APART for other in chosen):
            chosen.append(moment)
    return [fixes[moment] for moment in chosen]


def _same_place(one: Report, other: Report) -> bool:
    return (one.lat, one.lon) == (other.lat, other.lon)


def _is_repeat(reports: list[Report], index: int) -> bool:
    fix = reports[index]
    earlier = reports[:index][-1:] + around(reports[:index], fix.at, QUARTER_HOUR)
    return any(_same_place(fix, other) for other in earlier)


def _repeats_after(reports: list[Report], index: int) -> list[Report]:
    return list(takewhile(lambda later: _same_place(later, reports[index]), reports[index + 1 :]))


def _calls(
    recording: Recording, truths: list[Report], chance: random.Random
) -> dict[StagedCall, list[Case]]:
    ground, calls = recording.ground, {}
    spots = [ground.metres(truth.lat, truth.lon) for truth in truths]
    for truth, spot in zip(truths, spots, strict=True):
        own, *next_ones = ground.nearest_masts(spot, 4)
        holding = [area for area, masts in ground.areas.items() if own in masts]
        beside = [
            area
            for area, masts in ground.areas.items()
            if own not in masts and set(masts) & set(next_ones)
        ]
        for area in (chance.choice(areas) for areas in (holding, beside) if areas):
            call = StagedCall(area, truth.at - _HALF_CALL, truth.at + _HALF_CALL)
            calls[call] = list(map(Case, truths, ground.depth(area, spots).tolist()))
    return calls
