"""The statistics of a period, as both the page and the API give them."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import connection, transaction
from django.utils import timezone

from acknowledgement_centre.analysis.statistics import queries
from acknowledgement_centre.analysis.statistics.period import Period
from acknowledgement_centre.analysis.statistics.queries import BANDS, MOST_ROWS, Row
from acknowledgement_centre.calls.alarms.rules import REQUIRED_DELAY
from acknowledgement_centre.calls.models import Assessment, Call
from numbering.areas.past import our_areas_at

REQUIRED_PERCENT = 99
_LAST_BAND_IN_TIME = BANDS.index(REQUIRED_DELAY.seconds)
_OF_TRAINS = ["warned", "no_confirmation", "stayed_out", "cannot_tell", "spared", "never_came"]
_OF_CALLS = ["calls", "trains_unknown", *_OF_TRAINS]


@dataclass(slots=True)
class Tally:
    calls: int = 0
    spared: int = 0
    in_time: int = 0
    late: int = 0
    untrusted: int = 0
    warned: int = 0
    no_confirmation: int = 0
    stayed_out: int = 0
    cannot_tell: int = 0
    never_came: int = 0  # of `no_confirmation`, those whose five minutes are over
    trains_unknown: int = 0  # calls in which it is not known who was there

    @property
    def percent(self) -> float | None:
        """Rounded down, so that 98.999 is never shown as 99."""
        trusted = self.in_time + self.late
        return self.in_time * 10_000 // trusted / 100 if trusted else None

    @property
    def met(self) -> bool | None:
        return None if self.percent is None else self.percent >= REQUIRED_PERCENT

    @property
    def percent_of_expected(self) -> float | None:
        """The share in time, when a confirmation that never came counts as late."""
        return Tally(in_time=self.in_time, late=self.late + self.never_came).percent


@dataclass(frozen=True, slots=True)
class Statistics:
    period: Period
    total: Tally
    steps: dict[date, Tally]
    delays: list[Row]
    areas: list[Row]
    radios: list[Row]
    loss_places: list[Row]
    loss_areas: list[Row]
    losses_without_position: int
    test_calls: int
    unassessed_calls: int


def statistics(period: Period) -> Statistics:
    outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as sql:
        if outermost:  # so that the sums agree with each other
            sql.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        sql.execute("SET LOCAL jit = off; SET LOCAL work_mem = '64MB'")
        return _statistics(period)


def _statistics(period: Period) -> Statistics:
    total, steps = Tally(), {day: Tally() for day in period.steps}
    calls, losses, bands = queries.calls(period), queries.losses(period), Counter[int]()
    for row in calls:
        for tally in (total, steps[row["step"]]) if row["step"] else ():
            for name in _OF_CALLS:
                setattr(tally, name, getattr(tally, name) + row[name])
    for row in queries.delays(period):
        band, count = row["band"], row["confirmations"]
        bands[band] += count
        for tally in (total, steps[row["step"]]):
            if band is None:
                tally.untrusted += count
            elif band <= _LAST_BAND_IN_TIME:
                tally.in_time += count
            else:
                tally.late += count
    areas = sorted(
        (row for row in calls if not row["step"]), key=lambda r: (-r["calls"], r["area"])
    )
    squares = [row for row in losses if row["area"] is None]
    since, until = period.bounds
    tests = Assessment.objects.filter(test=True).values("call_id")
    return Statistics(
        period=period,
        total=total,
        steps=steps,
        delays=[
            {"up_to_seconds": seconds, "confirmations": bands[index]}
            for index, seconds in enumerate([*BANDS, None])
        ],
        areas=_named(areas, period),
        radios=queries.radios(period),
        loss_places=[row for row in squares if row["latitude"] is not None][:MOST_ROWS],
        loss_areas=_named([row for row in losses if row["area"] is not None][:MOST_ROWS], period),
        losses_without_position=sum(row["losses"] for row in squares if row["latitude"] is None),
        test_calls=Call.objects.filter(
            id__in=tests, listed_at__gte=since, listed_at__lt=until
        ).count(),
        unassessed_calls=sum(row["unassessed"] for row in areas),
    )


def _named(rows: list[Row], period: Period) -> list[Row]:
    then = min(period.bounds[1] - timedelta(microseconds=1), timezone.now())
    areas = our_areas_at([(row["area"], then) for row in rows])
    return [row | {"name": a["name"] if a else ""} for row, a in zip(rows, areas, strict=True)]
