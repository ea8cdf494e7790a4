"""Takes position reports, whether they were posted, polled or imported."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from django.utils import timezone

from sectors.node.positions import history, number_lookup, tracking
from sectors.node.positions.history import Report
from sectors.node.positions.sector_lists import Position, Resolved

CLOCK_SKEW = timedelta(seconds=5)  # a report so far ahead counts as made now


class PositionReport(NamedTuple):
    """A position report. It names exactly one of a radio, a train and a functional number."""

    position: Position
    at: datetime | None = None  # None means now
    msisdn: str = ""
    train_number: str = ""  # as `numbers.train_number` spells it
    functional_number: str = ""
    item: str = ""  # where it stands in its document, in words


class Fate(StrEnum):
    """What became of a report. Every report is stored, unless it lies in the future."""

    ACCEPTED = "accepted"  # it is a radio's position now
    STALE = "stale"
    UNKNOWN = "unknown"  # no radio held the number
    NO_PLACE = "no_place"
    FUTURE = "future"


@dataclass(slots=True)
class PositionResult:
    fate: Fate = Fate.FUTURE
    msisdns: list[str] = field(default_factory=list)
    resolved: Resolved | None = None
    queued: bool = False  # a sector update
    is_new: bool = False  # False for an exact repeat, which is not stored again


def take(
    reports: Sequence[PositionReport], *, live: bool = True, dry_run: bool = False
) -> list[PositionResult]:
    """Stores them in one transaction. Only `live` reports move radios and queue sector updates.
    A dry run writes nothing, and tells only which are new and which lie in the future."""
    now = timezone.now()
    stated = {index: report.at or now for index, report in enumerate(reports)}
    times = {index: min(at, now) for index, at in stated.items() if at <= now + CLOCK_SKEW}
    results = [PositionResult() for _ in reports]
    holders = _holders(reports, times)
    owners, rows = [], []
    for index, at in times.items():
        report, result = reports[index], results[index]
        result.msisdns = holders.get(index, [])
        result.fate = Fate.STALE if result.msisdns else Fate.UNKNOWN
        if report.position.is_nowhere:
            result.fate = Fate.NO_PLACE
        named = report.train_number, report.functional_number
        for msisdn in result.msisdns or [""]:
            owners.append(result)
            rows.append(Report(msisdn, at, report.position, *named))
    if dry_run:
        new = history.are_new(rows)
    else:
        outcomes, new = tracking.store(rows, follow=live)
        for result, outcome in zip(owners, outcomes, strict=True):
            if outcome.accepted or result.resolved is None:
                result.resolved = outcome.resolved
            if outcome.accepted:
                result.fate = Fate.ACCEPTED
            result.queued |= outcome.queued
    for result, is_new in zip(owners, new, strict=True):
        result.is_new |= is_new
    return results


def _holders(reports: Sequence[PositionReport], times: dict[int, datetime]) -> dict[int, list[str]]:
    def asked(name: str) -> number_lookup.Asked:
        named = ((index, getattr(reports[index], name), at) for index, at in times.items())
        # A radio can register only digits.
        return {index: (number, at) for index, number, at in named if number.isdigit()}

    found = {index: [msisdn] for index, (msisdn, _) in asked("msisdn").items()}
    found |= number_lookup.by_number(asked("functional_number"))
    return found | number_lookup.by_train(asked("train_number"))
