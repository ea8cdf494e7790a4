"""Seeded emergency calls with their ground truth, for tests and benchmarks. No Django, no I/O."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from random import Random

from acknowledgement_centre.calls.correlation.sighting import Sighting, stays_out
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.confirmations.wire.uui import (
    CAUSE_LEFT_BY_USER,
    CAUSE_POWER_LOST,
    CAUSE_RADIO_LINK_LOST,
    Report,
)
from acknowledgement_centre.simulator.radio import MAX_RAND, N_ACK_MAX, T_ACK

PL_EMERGENCY = 5  # eMLPP level 0
_Range = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Model:
    """What the traffic in one area is like. Ranges are uniform, in seconds; rates are 0 to 1."""

    gap: _Range = (10, 10)  # from the end of one call to the start of the next
    length: _Range = (10, 120)
    radios: tuple[int, int] = (3, 20)
    fleet: int = 15_000  # radios to draw from; a small fleet meets again in the next call
    transit: _Range = (1, 10)
    jitter: float = 0.5  # the most that each timer is off, either way
    partial: float = 0.1  # receivers that enter late, leave early, or drop out and return
    causes: bool = True  # whether those that leave early say so
    declined: float = 0.05
    retry: float = 0.05  # attempts whose answer is lost
    late: float = 0.02  # radios that report up to three hours later
    no_initiator: float = 0.05
    second_initiator: float = 0.02
    initiator_lost: float = 0.02  # initiators that drop out while the call goes on
    erec_readable: bool = True  # whether the centre can read the radios' eREC element


@dataclass(frozen=True, slots=True)
class Transmission:
    """One attempt as the centre receives it, and what it truly belongs to."""

    msisdn: str
    report: Report
    received: float
    call: int
    confirmation: int

    def sighting(self, message_id: int) -> Sighting:
        report = self.report
        end = self.received - report.t_rel / 10
        joined = report.erec.joined if report.erec else None
        return Sighting(
            *(message_id, self.msisdn, report.fnr, report.initiator, report.t_dur, report.t_rel),
            cause=report.cause,
            declined=stays_out(report.initiator, report.t_dur, joined),
            received=self.received,
            start=end - report.t_dur / 10,
            end=end,
            trusted=not report.cause & CAUSE_POWER_LOST,
        )


@dataclass(frozen=True, slots=True)
class _Stay:
    """A radio's time in a call, in seconds from its start."""

    since: float
    until: float
    cause: int = 0
    initiator: bool = False
    joined: bool = True


DEFAULT_MODEL = Model()


def generate(
    calls: int,
    seed: int = 0,
    model: Model = DEFAULT_MODEL,
    *,
    gc_ref: str = "10001299",
    start: float = 1_750_000_000.0,
) -> list[Transmission]:
    """Successive calls in one area, the first at `start`, in order of arrival."""
    random = Random(seed)
    sent: list[Transmission] = []
    confirmation = 0
    for call in range(calls):
        length = random.uniform(*model.length)
        for radio, stay in _stays(random, model, length):
            t_dur = _timer(random, model, stay.until - stay.since) if stay.joined else 0
            erec = Erec((1,) if stay.joined else (2,), 3, 1, stay.joined)
            for waited in _waits(random, model):
                report = Report(
                    *(stay.initiator, t_dur, _timer(random, model, waited), PL_EMERGENCY),
                    *(stay.cause, gc_ref, f"0312{radio + 1:05d}01"),
                    erec=erec if model.erec_readable else None,
                )
                received = start + stay.until + waited + random.uniform(*model.transit)
                sent.append(
                    Transmission(f"318400{radio:05d}", report, received, call, confirmation)
                )
            confirmation += 1
        start += length + random.uniform(*model.gap)
    return sorted(sent, key=lambda transmission: transmission.received)


def _stays(random: Random, model: Model, length: float) -> Iterator[tuple[int, _Stay]]:
    count = min(random.randint(*model.radios), model.fleet)
    initiator, *others = random.sample(range(model.fleet), count)
    if random.random() >= model.no_initiator:
        if random.random() < model.initiator_lost:
            lost = length * random.uniform(0.1, 0.9)
            yield initiator, _Stay(0, lost, CAUSE_RADIO_LINK_LOST, initiator=True)
        else:
            yield initiator, _Stay(0, length, CAUSE_LEFT_BY_USER, initiator=True)
    if others and random.random() < model.second_initiator:
        yield others.pop(), _Stay(random.uniform(0, 1), length, initiator=True)
    for radio in others:
        for stay in _receiver(random, model, length):
            yield radio, stay


def _receiver(random: Random, model: Model, length: float) -> Iterable[_Stay]:
    if random.random() < model.declined:
        decided = random.uniform(0, 1)
        return [_Stay(decided, decided, joined=False)]
    if random.random() >= model.partial:
        return [_Stay(0, length)]
    one, other = (length * random.uniform(0.1, 0.9) for _ in range(2))
    left, lost = (CAUSE_LEFT_BY_USER, CAUSE_RADIO_LINK_LOST) if model.causes else (0, 0)
    dropout = [_Stay(0, min(one, other), lost), _Stay(max(one, other), length)]
    return random.choices([[_Stay(one, length)], [_Stay(0, one, left)], dropout], [2, 2, 1])[0]


def _waits(random: Random, model: Model) -> Iterator[float]:
    """For each attempt, the time since the radio left the call."""
    waited = random.uniform(60, 3 * 3600) if random.random() < model.late else 0.0
    for _ in range(N_ACK_MAX):
        waited += random.uniform(0, MAX_RAND)
        yield waited
        if random.random() >= model.retry:
            return
        waited += T_ACK


def _timer(random: Random, model: Model, seconds: float) -> int:
    return max(0, round(10 * (seconds + random.uniform(-model.jitter, model.jitter))))
