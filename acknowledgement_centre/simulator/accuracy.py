"""Scores correlation against simulated traffic. Run as a module, it prints the table of
`docs/reference/correlation.md`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from acknowledgement_centre.calls.correlation.grouping import correlate, reach
from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.simulator.traffic import Model, Transmission, generate

MODELS = {
    "Usual": Model(),
    "Calls of 1 to 5 minutes": Model(length=(60, 300)),
    "Calls of 5 to 60 s": Model(length=(5, 60)),
    "All 30 s, the same radios": Model(length=(30, 30), radios=(8, 8), fleet=8, jitter=0),
    "All 15 s": Model(length=(15, 15)),
    "Timers off by 1 s": Model(jitter=1),
    "20% partial listeners, no causes": Model(partial=0.2, causes=False),
    "No initiators": Model(no_initiator=1),
    "2 to 4 radios": Model(radios=(2, 4)),
    "No transit": Model(transit=(0, 0)),
    "30% of answers lost": Model(retry=0.3),
    "No readable eREC element": Model(erec_readable=False),
    "All at once": Model(length=(5, 120), fleet=30, jitter=1, partial=0.2, no_initiator=0.2),
    "Calls of 5 to 10 s": Model(length=(5, 10)),
    "All 5 s": Model(length=(5, 5)),
    "All 5 s, the same radios": Model(length=(5, 5), radios=(8, 8), fleet=8, jitter=0),
}


def episodes(sightings: Sequence[Sighting]) -> Iterator[list[Sighting]]:
    """The sets of attempts whose reaches connect."""
    episode: list[Sighting] = []
    until = -inf
    for (since, to), sighting in sorted((reach(s), s) for s in sightings):
        if episode and since > until:
            yield episode
            episode = []
        episode.append(sighting)
        until = max(until, to)
    if episode:
        yield episode


class Placements(NamedTuple):
    """Counts of confirmations."""

    total: int
    wrong: int
    marked: int  # as doubtful
    caught: int  # wrong, and marked


def score(traffic: Sequence[Transmission]) -> float:
    """The share of confirmations that have all their attempts in the right call."""
    counts = placements(traffic)
    return 1 - counts.wrong / counts.total


def placements(traffic: Sequence[Transmission]) -> Placements:
    """True and found calls are paired one to one, largest overlap first. The smaller part of a
    split call is therefore wrong, and so is the smaller of two merged calls.
    """
    found: dict[int, tuple[int, int]] = {}
    marked: set[int] = set()
    for number, episode in enumerate(episodes([t.sighting(n) for n, t in enumerate(traffic)])):
        for index, call in enumerate(correlate(episode)):
            found |= {s.id: (number, index) for attempts in call.confirmations for s in attempts}
            marked |= {traffic[n].confirmation for n in call.doubtful}
    overlaps = Counter((sent.call, found[n]) for n, sent in enumerate(traffic))
    partner: dict[int, tuple[int, int]] = {}
    taken = set()
    for (true_call, found_call), _ in overlaps.most_common():
        if true_call not in partner and found_call not in taken:
            partner[true_call] = found_call
            taken.add(found_call)
    wrong = {t.confirmation for n, t in enumerate(traffic) if partner.get(t.call) != found[n]}
    total = len({sent.confirmation for sent in traffic})
    return Placements(total, len(wrong), len(marked), len(wrong & marked))


def _print_table(calls: int = 5000, seed: int = 2024) -> None:
    print("| Traffic | 10 s apart | 5 s apart | 2 s apart | Marked at 5 s | Wrong ones marked |")
    print("| --- " * 6 + "|")
    for name, model in MODELS.items():
        runs = [placements(generate(calls, seed, replace(model, gap=(s, s)))) for s in (10, 5, 2)]
        cells = [f"{1 - run.wrong / run.total:.2%}" for run in runs]
        total, wrong, marked, caught = runs[1]
        cells += [f"{marked / total:.2%}", f"{caught:,} of {wrong:,}"]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    _print_table()
