"""Whether each watched feed is alive, for the board, the status page and the metrics."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING

from django.conf import settings
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from sectors.trains.feeds.sources import Source
from sectors.trains.models import Feed

if TYPE_CHECKING:
    from sectors.trains.deliveries import Receipt

SILENT_AFTER = 45  # seconds without a readable answer to a poll
_NAMED = 3  # skipped items


class State(StrEnum):
    LIVE = "live"
    STARTING = "starting"  # its first poll is under way
    SILENT = "silent"
    STALE = "stale"  # it answers, but with no recent position


@dataclass(frozen=True, slots=True)
class FeedHealth:
    name: str
    state: State
    answer_age: float | None  # seconds; None if there never was one
    position_age: float | None
    format: str
    positions: int
    skipped: int
    remark: str  # why it fails, or else what was skipped

    @property
    def is_down(self) -> bool:
        return self.state in (State.SILENT, State.STALE)


def health() -> list[FeedHealth]:
    if not (sources := [*settings.AC_POSITION_FEEDS, *settings.AC_POSITION_SENDERS]):
        return []
    rows, now = Feed.objects.in_bulk([source.name for source in sources]), timezone.now()
    return [_judged(source, rows.get(source.name) or Feed(), now) for source in sources]


def sender(name: str) -> Source | None:
    """The watched feed that this user posts, if any."""
    return next((source for source in settings.AC_POSITION_SENDERS if source.name == name), None)


def heard(source: Source, receipt: "Receipt") -> None:
    now, reports = timezone.now(), receipt.stored + receipt.repeated
    times = [report.at or now for report in reports if not report.position.is_nowhere]
    if not (reports or receipt.skipped):  # no train runs, as at night
        times = [receipt.made_at or now]
    newest = Greatest(F("newest_at"), Value(min(max(times), now))) if times else F("newest_at")
    _row(source).update(
        answered_at=now,
        newest_at=newest,
        fault="",
        format=receipt.format,
        positions=len(reports),
        skipped=len(receipt.skipped),
        remark=" ".join([*(f"Skipped {one}" for one in receipt.skipped[:_NAMED]), *receipt.notes]),
    )


def failed(source: Source, fault: str) -> bool:
    """Records a failure, and returns whether the fault is a new one."""
    return bool(_row(source).exclude(fault=fault).update(fault=fault))


def _row(source: Source) -> QuerySet[Feed]:
    Feed.objects.bulk_create([Feed(name=source.name)], ignore_conflicts=True)
    return Feed.objects.filter(name=source.name)


def _judged(source: Source, row: Feed, now: datetime) -> FeedHealth:
    answer_age, position_age = (
        None if at is None else max(0, (now - at).total_seconds())
        for at in (row.answered_at, row.newest_at)
    )
    if answer_age is None:
        is_first_poll = row.due_at is not None and row.due_at > now and not row.fault
        state = State.STARTING if is_first_poll else State.SILENT
    elif answer_age > (SILENT_AFTER if source.url else source.stale_after):
        state = State.SILENT
    elif position_age is None or position_age > source.stale_after:
        state = State.STALE
    else:
        state = State.LIVE
    last = row.format, row.positions, row.skipped, row.fault or row.remark
    return FeedHealth(source.name, state, answer_age, position_age, *last)
