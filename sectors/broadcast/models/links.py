from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from ac_core.db.tracked import Tracked
from sectors.plan.models import Bsc

CBSP_PORT = 48049


class Link(Tracked):
    """How a BSC is reached. A BSC without this row has the default settings and no address."""

    class Mode(models.TextChoices):
        SERVER = "server", "The BSC connects to us"
        CLIENT = "client", "We connect to the BSC"

    class PeriodFormat(models.TextChoices):
        PLAIN = "plain", "One 16-bit number, as osmo-bsc reads it"
        SPLIT = "split", "8 bits and then 4, as tshark reads it"

    controller = models.OneToOneField(Bsc, models.CASCADE, related_name="link", verbose_name="BSC")
    mode = models.CharField(max_length=6, choices=Mode, default=Mode.SERVER)
    address = models.GenericIPAddressField(null=True, blank=True)
    port = models.PositiveIntegerField(
        default=CBSP_PORT,
        validators=[MinValueValidator(1), MaxValueValidator(0xFFFF)],
        help_text="Used when we connect.",
    )
    period_format = models.CharField(max_length=5, choices=PeriodFormat, default=PeriodFormat.PLAIN)
    broadcasts = models.PositiveIntegerField(
        "broadcasts requested",
        default=0xFFFF,
        validators=[MaxValueValidator(0xFFFF)],
        help_text="The page is refreshed in time. 0 is for ever, but osmo-bsc takes it as once.",
    )
    simulated = models.BooleanField(default=False, editable=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["address"],
                condition=models.Q(mode="server"),
                name="caller_known_by_address",
                violation_error_message="Another BSC connects from this address.",
            )
        ]

    def __str__(self) -> str:
        return f"Link to {self.controller}"


class LinkStatus(models.Model):
    """A link's state, as the link process last wrote it. A row that is not renewed means "down"."""

    controller = models.OneToOneField(Bsc, models.CASCADE, primary_key=True, related_name="status")
    connected = models.BooleanField(default=False)
    since = models.DateTimeField()  # of the connection, or of its loss
    renewed_at = models.DateTimeField()
    peer = models.TextField(blank=True)
    node = models.TextField(blank=True)
    session = models.UUIDField(null=True)  # new for each connection
    fault = models.TextField(blank=True)  # why it is down, in words
