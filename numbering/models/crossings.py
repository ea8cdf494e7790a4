from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from ac_core.db.tracked import Tracked
from numbering.borders.coverage import MAX_SAFE_CONNECTION, MAX_SPEED
from numbering.models.areas import Area
from numbering.models.networks import Network

_METRES = [MaxValueValidator(100_000)]


class Crossing(Tracked):
    """Where a line passes from network A to network B."""

    class Etcs(models.TextChoices):
        NONE = "none", "No ETCS level 2 or 3"
        ETCS = "etcs", "ETCS, connected to the next RBC by the border"
        HANDOVER = "handover", "ETCS with handover, connecting beyond the border"

    name = models.CharField(max_length=120)
    network_a = models.ForeignKey(Network, models.PROTECT, "crossings_a", verbose_name="network A")
    network_b = models.ForeignKey(Network, models.PROTECT, "crossings_b", verbose_name="network B")
    line_speed = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1), MaxValueValidator(MAX_SPEED)], help_text="In km/h."
    )
    etcs_mode = models.CharField("ETCS", max_length=8, choices=Etcs, default=Etcs.NONE)
    voice_margin = models.BooleanField("voice: add a 10 s safety margin", default=False)
    second_registration = models.BooleanField("ETCS: allow a second registration", default=False)
    safe_connection = models.PositiveSmallIntegerField(
        "ETCS: time for the safe connection",
        default=0,
        validators=[MaxValueValidator(MAX_SAFE_CONNECTION)],
        help_text="In seconds.",
    )
    overlap_a = models.PositiveIntegerField(
        "planned overlap on side A",
        null=True,
        blank=True,
        validators=_METRES,
        help_text="Metres from the border into side A that both networks cover.",
    )
    overlap_b = models.PositiveIntegerField(
        "planned overlap on side B",
        null=True,
        blank=True,
        validators=_METRES,
        help_text="Metres from the border into side B that both networks cover.",
    )
    areas = models.ManyToManyField(Area, "crossings", blank=True, verbose_name="shared areas")

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="crossing_name_unique",
                violation_error_message="Another crossing has this name.",
            ),
            models.CheckConstraint(
                condition=~Q(network_a=F("network_b")),
                name="crossing_joins_two_networks",
                violation_error_message="A crossing joins two different networks.",
            ),
        ]

    def __str__(self) -> str:
        return self.name
