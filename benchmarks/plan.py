"""Checks a national plan of sectors and assigns its identities; then one of ten times the size."""

import random
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from acknowledgement_centre.simulator import railway
from benchmarks.figures import figure, heading, peak_megabytes
from sectors.plan.assignment import Assignment, assign
from sectors.plan.checks import check, edits
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content

CELLS, SECTORS = 4_000, 3_000
SPOILED = 0.05  # the share of published identities replaced at random
TARGETS = {
    "check": 3,
    "check, spoiled": 3,
    "findings for one edit": 0.2,
    "assign from nothing": 10,
    "repair, spoiled": 10,
}
GROWTH = {"assign from nothing": 15, "repair, spoiled": 15}  # for ten times the size; otherwise 12


def _with(content: Content, identities: Mapping[int, int]) -> Content:
    sectors = {k: s._replace(identity=identities.get(k)) for k, s in content.sectors.items()}
    return replace(content, sectors=sectors)


def _edit(content: Content) -> Callable[[], object]:
    """An area loses its outer cells. The ground of the plan in force is worked out only once."""
    ground, area = Survey(content), content.areas[len(content.areas) // 2]
    before, after = {area.id: area}, {area.id: area._replace(cells=area.originating_cells)}

    near = {key: content.areas[key] for cell in area.cells for key in content.areas[cell].cells}
    findings = partial(edits.of_areas, ground, near, before, after)
    if not findings():
        raise SystemExit("The edit of an area broke nothing.")
    return findings


def _measure(scale: int, runs: int) -> dict[str, float]:
    """Processor seconds, the median of the runs: the work is on one core and does no I/O."""
    sound = railway.national(cells=CELLS * scale, sectors=SECTORS * scale, seed=1)
    chance = random.Random(scale)
    published = {
        s.id: chance.randint(1, 9) if chance.random() < SPOILED else s.identity or 1
        for s in sound.sectors.values()
    }
    spoiled, blank = _with(sound, published), _with(sound, {})
    jobs: list[Callable[[], object]] = [
        partial(check, sound),
        partial(check, spoiled),
        _edit(sound),
        partial(assign, blank, {}),
        partial(assign, spoiled, published),
    ]
    seconds = {}
    for name, job in zip(TARGETS, jobs, strict=True):
        times = []
        for _ in range(runs):
            started = time.process_time()
            result = job()
            times.append(time.process_time() - started)
        seconds[name] = sorted(times)[runs // 2]
        if isinstance(result, Assignment):
            left = [f for f in check(_with(sound, result.identities)) if f.severity != "note"]
            if result.obstacle or left:
                raise SystemExit(f"{name}: {(result.obstacle or left[0]).message}")
    return seconds


def main() -> None:
    heading(f"A plan of {CELLS:,} cells and {SECTORS:,} sectors, in processor time")
    national = _measure(1, runs=3)
    for name, seconds in national.items():
        figure(name, f"{seconds:.3f} s", f"{TARGETS[name]} s", seconds <= TARGETS[name])
    figure("peak memory", f"{peak_megabytes():.0f} MB", "500 MB", peak_megabytes() < 500)
    heading("Ten times the size")
    for name, seconds in _measure(10, runs=1).items():
        ratio, most = seconds / national[name], GROWTH.get(name, 12)
        figure(name, f"{seconds:.2f} s, {ratio:.1f}x", f"{most}x", ratio <= most)
    figure("peak memory", f"{peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
