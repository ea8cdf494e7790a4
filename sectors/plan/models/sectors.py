from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from ac_core.db.tracked import Tracked
from sectors.plan.models.network import Cell


class Sector(Tracked):
    """An eREC sector of the draft. Publishing copies it into a plan, which never changes."""

    name = models.CharField(max_length=120)
    identity = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(9)]
    )  # UIC O-3152, 2.6.2: 0 selects every radio
    geometry = models.JSONField(null=True, blank=True)  # without one, its cells alone define it
    cells = models.ManyToManyField(Cell, blank=True, related_name="sectors")

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="sector_name_unique",
                violation_error_message="Another sector has this name.",
            ),
            models.CheckConstraint(condition=Q(identity__range=(1, 9)), name="identity_is_1_to_9"),
        ]

    def __str__(self) -> str:
        return self.name
