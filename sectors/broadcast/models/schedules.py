"""When cells send the plan at another period, or something else for a while."""

from datetime import UTC, time
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from ac_core.db.tracked import Tracked
from sectors.broadcast.scheduling.timing import Timing, Window
from sectors.plan.models import Cell

# UIC O-3152, 3.1
PERIOD_UNIT = 1.883  # seconds
DEFAULT_PERIOD = 5
MAX_PERIOD = 1024

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Schedule(Tracked):
    """A broadcast schedule. Write it through `scheduling.store`, which refuses overlaps."""

    class Kind(models.TextChoices):
        REGULAR = "regular", "Regular"
        WORKS = "works", "Override for works"
        TEST = "test", "Override for a test"

    class Sends(models.TextChoices):
        PLAN = "plan", "The plan’s identities"
        IDENTITIES = "identities", "Other identities"
        NULL_LIST = "null_list", "The NULL list"
        SILENCE = "silence", "Silence"

    class Between(models.TextChoices):
        PLAN = "plan", "The plan, at the default period"
        SILENCE = "silence", "Silence"

    name = models.CharField(max_length=120)
    kind = models.CharField(max_length=7, choices=Kind, default=Kind.REGULAR)
    sends = models.CharField(max_length=10, choices=Sends, default=Sends.PLAN)
    identities = ArrayField(models.PositiveSmallIntegerField(), default=list, blank=True)
    period = models.PositiveSmallIntegerField("repetition period", default=DEFAULT_PERIOD)
    all_cells = models.BooleanField(default=False)
    # Ids, as in a published plan: editing the draft's cells must not change what is on the air.
    cells = ArrayField(models.BigIntegerField(), default=list, blank=True)
    starts_at = models.DateTimeField("start", default=timezone.now)
    ends_at = models.DateTimeField("end", null=True, blank=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    windows = models.JSONField(default=list, blank=True)  # of {days, start, end}
    between = models.CharField(
        "between windows", max_length=7, choices=Between, default=Between.PLAN
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(period__range=(1, MAX_PERIOD)), name="schedule_period_fits"
            ),
            models.CheckConstraint(
                condition=Q(ends_at__gt=F("starts_at")) | Q(ends_at=None),
                name="schedule_ends_after_start",
            ),
            models.CheckConstraint(
                condition=Q(kind="regular") | Q(ends_at__isnull=False), name="override_ends"
            ),
            models.CheckConstraint(
                condition=Q(kind="regular", sends="plan") | ~Q(kind="regular") & Q(between="plan"),
                name="schedule_fits_its_kind",
            ),
            models.CheckConstraint(
                condition=Q(all_cells=True, cells=[]) | Q(all_cells=False) & ~Q(cells=[]),
                name="schedule_names_its_cells",
            ),
            models.CheckConstraint(
                condition=Q(identities__contained_by=list(range(1, 10))),
                name="schedule_identities_are_1_to_9",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_override(self) -> bool:
        return self.kind != self.Kind.REGULAR

    @property
    def timing(self) -> Timing:
        windows = tuple(
            Window(
                frozenset(WEEKDAYS.index(day) + 1 for day in window["days"]),
                time.fromisoformat(window["start"]),
                time.fromisoformat(window["end"]),
            )
            for window in self.windows
        )
        return Timing(self.starts_at, self.ends_at, ZoneInfo(self.time_zone), windows)

    @property
    def state(self) -> str:
        now = timezone.now()
        if self.ends_at and self.ends_at <= now:
            return "ended"
        if now < self.starts_at:
            return "upcoming"
        return "open" if self.timing.is_open(now) else "between_windows"

    @property
    def windows_in_words(self) -> list[str]:
        return [f"{_days(w['days'])} {w['start']}–{w['end']}" for w in self.windows]

    def snapshot(self) -> dict[str, Any]:
        labels = Cell.objects.filter(pk__in=self.cells).values_list("lac", "ci")
        cells = [f"{lac}-{ci}" for lac, ci in labels]
        state = super().snapshot()
        state.update(cells=cells, windows=self.windows_in_words)
        for name in ("starts_at", "ends_at"):  # or a change of zone would read as one of time
            state[name] = state[name] and state[name].astimezone(UTC)
        return state


def _days(days: list[str]) -> str:
    if len(days) == len(WEEKDAYS):
        return "Daily"
    if len(days) > 2 and "".join(days) in "".join(WEEKDAYS):
        return f"{days[0]}–{days[-1]}".title()
    return ", ".join(days).title()
