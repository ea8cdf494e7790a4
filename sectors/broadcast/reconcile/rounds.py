"""Packs the steps of many cells into an Exchange, and unpacks its answers.

A request is `[step, [[LAC, CI], ...]]`. Its answer has one outcome for each of those cells.
"""

from collections import defaultdict
from typing import Any

from sectors.broadcast.reconcile.cell_state import LOST, Step, StepResult

Place = tuple[int, int]  # LAC and CI
CELLS_PER_MESSAGE = 100


def pack(steps: dict[Place, list[Step]]) -> list[Any]:
    sharing = defaultdict(list)
    for place, own in steps.items():
        for step in own:
            sharing[step].append(place)
    return [
        [step, places[at : at + CELLS_PER_MESSAGE]]
        for step, places in sharing.items()
        for at in range(0, len(places), CELLS_PER_MESSAGE)
    ]


def unpack(
    requests: list[Any], answers: list[Any] | None
) -> dict[Place, list[tuple[Step, StepResult]]]:
    results = defaultdict(list)
    for number, (fields, places) in enumerate(requests):
        step = Step(*fields)
        outcomes = answers[number] if answers else [[LOST]] * len(places)
        for (lac, ci), outcome in zip(places, outcomes, strict=True):
            results[lac, ci].append((step, StepResult(*outcome)))
    return results
