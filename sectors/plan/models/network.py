"""What lies on the ground. Geometry is GeoJSON in WGS 84."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from ac_core.db.tracked import Tracked
from numbering.models import Network

MAX_RANGE = 200_000  # metres; far past GSM's reach, since crowd-sourced files state such ranges


def _within(lowest: float, highest: float) -> list[Any]:
    return [MinValueValidator(lowest), MaxValueValidator(highest)]


class Bsc(Tracked):
    """A base station controller (BSC)."""

    history_kind = "controller"  # its `kind` in the change log, as in the rows already stored

    name = models.CharField(max_length=80)

    class Meta:
        db_table = "plan_controller"
        verbose_name = "BSC"
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="controller_name_unique",
                violation_error_message="Another BSC has this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name


class Cell(Tracked):
    network = models.ForeignKey(Network, models.PROTECT, related_name="cells", db_index=False)
    lac = models.PositiveIntegerField("LAC", validators=_within(0, 0xFFFF))
    ci = models.PositiveIntegerField("CI", validators=_within(0, 0xFFFF))
    name = models.CharField(max_length=120, blank=True)
    lat = models.FloatField("latitude", null=True, blank=True, validators=_within(-90, 90))
    lon = models.FloatField("longitude", null=True, blank=True, validators=_within(-180, 180))
    range = models.PositiveIntegerField(
        null=True, blank=True, validators=_within(0, MAX_RANGE), help_text="In metres."
    )
    azimuth = models.FloatField(
        null=True,
        blank=True,
        validators=_within(0, 360),
        help_text="Degrees from north. Leave it empty for a cell that radiates all round.",
    )
    coverage = models.JSONField(null=True, blank=True)  # surveyed; else it is estimated from range
    controller = models.ForeignKey(
        Bsc, models.PROTECT, null=True, blank=True, related_name="cells", verbose_name="BSC"
    )
    sends_null_list = models.BooleanField(
        default=False, help_text="With no sector, broadcast the NULL list instead of nothing."
    )

    class Meta:
        ordering = ["lac", "ci"]
        constraints = [
            models.UniqueConstraint(
                fields=["network", "lac", "ci"],
                name="cell_unique_in_network",
                violation_error_message="This network has a cell with that LAC and CI.",
            ),
            models.CheckConstraint(
                condition=Q(lac__lte=0xFFFF, ci__lte=0xFFFF), name="cell_identity_fits"
            ),
            models.CheckConstraint(
                condition=Q(lat=None, lon=None) | Q(lat__isnull=False, lon__isnull=False),
                name="cell_position_whole",
                violation_error_message="Give both latitude and longitude, or neither.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.lac}-{self.ci}"


class Track(Tracked):
    """A stretch of track. A train location system names it by `ref`."""

    ref = models.CharField("reference", max_length=120, unique=True)
    name = models.CharField(max_length=200, blank=True)
    geometry = models.JSONField()  # LineString or MultiLineString
    speed = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=_within(1, 500), help_text="Line speed in km/h."
    )

    def __str__(self) -> str:
        return self.ref


class Balise(Tracked):
    ref = models.CharField("reference", max_length=120, unique=True)
    name = models.CharField(max_length=200, blank=True)
    lat = models.FloatField("latitude", validators=_within(-90, 90))
    lon = models.FloatField("longitude", validators=_within(-180, 180))
    track = models.ForeignKey(Track, models.PROTECT, null=True, blank=True, related_name="balises")

    def __str__(self) -> str:
        return self.ref
