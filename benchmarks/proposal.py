"""Proposes a plan for a national network's tracks and cells; then for one of ten times the size."""

import time

from acknowledgement_centre.simulator import railway
from benchmarks.figures import figure, heading, peak_megabytes
from sectors.plan.checks import check
from sectors.plan.content import Content
from sectors.plan.proposal import propose

CELLS, SECTORS = 4_000, 3_000
SECONDS, RATIO = 30, 12


def _measure(scale: int, runs: int) -> float:
    """Processor seconds, the median of the runs: the work is on one core and does no I/O."""
    national = railway.national(cells=CELLS * scale, sectors=SECTORS * scale, seed=1)
    bare, times = Content(national.cells, national.tracks), []
    for _ in range(runs):
        started = time.process_time()
        proposal = propose(bare)
        times.append(time.process_time() - started)
    if left := [finding for finding in check(proposal.content) if finding.severity != "note"]:
        raise SystemExit(f"The proposal has a finding: {left[0].message}")
    return sorted(times)[runs // 2]


def main() -> None:
    heading(f"A proposal for {CELLS:,} cells, in processor time")
    national = _measure(1, runs=3)
    figure("areas, sectors, identities", f"{national:.1f} s", f"{SECONDS} s", national <= SECONDS)
    seconds = _measure(10, runs=1)
    ratio = seconds / national
    figure("ten times the size", f"{seconds:.0f} s, {ratio:.1f}x", f"{RATIO}x", ratio <= RATIO)
    figure("peak memory", f"{peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
