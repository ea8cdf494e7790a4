"""Says how long after its own time each seal was stamped."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from acknowledgement_centre.evidence.timestamps.roots import FLAG
from acknowledgement_centre.evidence.wire.timestamp import Dated
from acknowledgement_centre.web.page_tags import span

PROMPT = timedelta(minutes=5)  # a few rounds
NONE = "No seal has a time stamp, so the times of the seals rest on the centre's clock alone."
LATE = (
    "A late stamp follows an outage or the first use of an authority. It also follows a history "
    "that the holder of the key rewrote, so ask for the reason."
)


@dataclass(slots=True)
class _Run:
    """Neighbouring seals that were all stamped promptly, all late, all early or not at all."""

    kind: str
    first: Dated
    last: Dated
    least: timedelta
    most: timedelta
    count: int = 0


def describe(chains: Iterable[tuple[str, Iterable[Dated]]], checked: bool, each: bool) -> list[str]:
    """Takes each chain's seals, newest first. With `each`, every seal has a line of its own."""
    runs = [(chain, run) for chain, seals in chains for run in reversed(list(_runs(seals, each)))]
    kinds = {run.kind for _, run in runs}
    if kinds <= {"unstamped"}:
        return [NONE]
    signer = "The signer of each time stamp was checked against the given roots."
    if not checked:
        signer = (
            f"The signer of the time stamps was not checked, so they prove nothing. Give {FLAG}."
        )
    return [signer, *(_line(chain, run) for chain, run in runs), *[LATE] * ("late" in kinds)]


def _runs(seals: Iterable[Dated], each: bool) -> Iterator[_Run]:
    run = None
    for seal in seals:
        kind, delay = _kind(seal), seal.delay or timedelta()
        if run is None or each or kind != run.kind:
            if run:
                yield run
            run = _Run(kind, seal, seal, delay, delay)
        run.first, run.count = seal, run.count + 1
        run.least, run.most = min(run.least, delay), max(run.most, delay)
    if run:
        yield run


def _kind(seal: Dated) -> str:
    if seal.delay is None:
        return "unstamped"
    if seal.delay < -PROMPT:
        return "early"
    return "late" if seal.delay > PROMPT else "prompt"


def _line(chain: str, run: _Run) -> str:
    first, last = run.first, run.last
    seals = f"Seal {first.number} of the {chain}"
    if run.count > 1:
        seals = f"{run.count:,} seals of the {chain}, from {first.number} to {last.number}"
    if not (first.stamped_at and last.stamped_at):
        return f"{seals}: no time stamp."
    times = _range(_time(first.stamped_at), _time(last.stamped_at))
    if run.kind == "early":
        lead = _range(span(run.most), span(run.least))
        return f"{seals}: stamped {lead} BEFORE sealing ({times}). One of the clocks is wrong."
    # An authority may round to the second, and two clocks never quite agree.
    delay = _range(*(span(max(each, timedelta())) for each in (run.least, run.most)))
    return f"{seals}: stamped {'LATE, ' * (run.kind == 'late')}{delay} after sealing ({times})."


def _range(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def _time(at: datetime) -> str:
    return at.astimezone(UTC).isoformat(timespec="seconds")
