"""Imports and checks a national plan of group call areas, and one of ten times the size."""

import csv
import random
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import figure, heading
from harness.centre import running_centre

NATIONAL = 4_000
HEADER = [
    "area",
    "name",
    "network",
    "groups",
    "priority",
    "anchor",
    "cells",
    "dispatchers",
    "relays",
]
NEIGHBOURS = ["Belgium", "Germany"]


def _rows(count: int) -> Iterator[list[str]]:
    """Runs of 3 to 20 cells along a line. One area in 50 crosses a border."""
    chance = random.Random(count)

    def side() -> list[str]:
        lac, first = chance.randrange(1, 400), chance.randrange(1, 60_000)
        cells = " ".join(f"{lac}-{first + step}" for step in range(chance.randint(3, 20)))
        desks = (f"0317{chance.randrange(10**5):05}01" for _ in range(chance.randint(1, 3)))
        return [cells, " ".join(desks)]

    for place in range(count):
        name, groups = f"Line {place // 40}, km {place % 40 * 5}", chance.choice(["299", "200 299"])
        anchor = f"MSC {chance.randint(1, 4)}"
        shared = place % 50 == 0
        number = str(91_000 + place // 50 if shared else 10_000 + place)
        yield [number, name, "Netherlands", groups, "0", anchor, *side(), ""]
        if shared:
            yield [number, name, chance.choice(NEIGHBOURS), groups, "0", "", *side(), "Border MSC"]


def _measure(count: int) -> tuple[float, float]:
    """The whole command as a planner runs it, start-up included: first new, then unchanged."""
    with running_centre() as centre:
        path = Path(centre.data_dir).parent / "areas.csv"
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([HEADER, *_rows(count)])
        times = []
        for expected in (f"{count:,} added", f"{count:,} unchanged"):
            began = time.monotonic()
            said = centre.run("import_areas", path).stdout
            times.append(time.monotonic() - began)
            if expected not in said or "The plan check has" not in said:
                raise RuntimeError(f"Expected {expected}, but the import said: {said[-300:]}")
        if (stored := centre.sql("SELECT count(*) FROM numbering_area")) != [(count,)]:
            raise RuntimeError(f"Imported {count} areas; found {stored}.")
        return times[0], times[1]


def main() -> None:
    heading("Group call areas")
    national, again = _measure(NATIONAL)
    figure(f"{NATIONAL:,} areas imported and checked", f"{national:.1f} s", "5 s", national <= 5)
    figure("  the same file again", f"{again:.1f} s")
    large, again = _measure(10 * NATIONAL)
    figure(f"{10 * NATIONAL:,} areas imported and checked", f"{large:.1f} s")
    figure("  against the national plan", f"{large / national:.1f}x", "12x", large <= 12 * national)
    figure("  the same file again", f"{again:.1f} s")


if __name__ == "__main__":
    main()
