"""Group call areas. Write them through `numbering.areas.store`, which keeps their history."""

from django.contrib.postgres.fields import ArrayField
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import F, Q

from ac_core.db.tracked import Tracked
from numbering.models.networks import Msc, Network

_INTERNATIONAL = RegexValidator(r"^9[0-9]{4}$", "Five digits that start with 9.")


class Area(models.Model):
    """A group call area. Its number never changes, because past calls are found by it."""

    number = models.CharField(max_length=5, db_index=True, db_collation="C")
    name = models.CharField(max_length=120, blank=True)
    group_ids = ArrayField(models.CharField(max_length=3))
    priority = models.PositiveSmallIntegerField()  # the eMLPP level
    anchor = models.ForeignKey(Msc, models.PROTECT, null=True, related_name="anchored_areas")
    version = models.PositiveIntegerField(default=1)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(number__regex=r"^[0-9]{5}$"), name="five_digits"),
            models.CheckConstraint(condition=Q(priority__lte=4), name="priority_is_a_level"),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()


class Side(models.Model):
    """The part of an area that lies in one network."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="sides")
    network = models.ForeignKey(Network, models.PROTECT, related_name="sides", db_index=False)
    number = models.CharField(max_length=5, db_collation="C")  # the area's, for the constraint
    cells = ArrayField(models.CharField(max_length=11))  # "LAC-CI", in decimal
    dispatchers = ArrayField(models.CharField(max_length=24))
    relays = ArrayField(models.BigIntegerField())  # ids of MSCs; `networks.delete_msc` guards them
    # Those of `cells` whose callers the switch sends to this area (3GPP TS 43.068, 11.6).
    originating_cells = ArrayField(models.CharField(max_length=11), default=list, db_default=[])

    class Meta:
        constraints = [
            # UIC O-8300, chapter 5: unique in every network that takes part.
            models.UniqueConstraint(fields=["network", "number"], name="number_unique_in_network")
        ]


class Reservation(Tracked):
    """International numbers that a network keeps for itself, and that allocation passes over."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="reservations")
    first = models.CharField(max_length=5, validators=[_INTERNATIONAL])
    last = models.CharField(max_length=5, validators=[_INTERNATIONAL])
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["first"]
        constraints = [
            models.CheckConstraint(
                condition=Q(first__lte=F("last")),
                name="reservation_runs_upwards",
                violation_error_message="The last number lies before the first.",
            )
        ]

    def __str__(self) -> str:
        return self.first if self.first == self.last else f"{self.first}–{self.last}"
