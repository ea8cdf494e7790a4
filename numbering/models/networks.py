from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from ac_core.db.tracked import Tracked

MCC_MNC = r"^[0-9]{3}-[0-9]{2,3}$"


class Network(Tracked):
    """A GSM-R network. Until a planner says which is ours, a nameless one stands in."""

    name = models.CharField(max_length=80)
    mcc_mnc = models.CharField(
        "MCC-MNC",
        max_length=7,
        unique=True,
        validators=[RegexValidator(MCC_MNC, "Write it as 204-21.")],
    )
    international_code = models.CharField(
        max_length=3,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{3}$", "Three digits, such as 031.")],  # SRS 9.6.4
    )
    amni = models.PositiveSmallIntegerField(
        "AMNI", null=True, blank=True, validators=[MaxValueValidator(9)]
    )  # UIC O-8300, chapter 5: the X of 9XYYY
    ours = models.BooleanField(default=False)
    neighbours = models.ManyToManyField("self", blank=True)

    class Meta:
        ordering = ["-ours", "name"]
        constraints = [
            models.UniqueConstraint(fields=["ours"], condition=Q(ours=True), name="one_is_ours"),
            models.UniqueConstraint(
                Lower("name"),
                name="network_name_unique",
                violation_error_message="Another network has this name.",
            ),
            models.UniqueConstraint(
                fields=["international_code"],
                condition=~Q(international_code=""),
                name="international_code_unique",
                violation_error_message="Another network has this international code.",
            ),
            models.CheckConstraint(condition=Q(amni__lte=9), name="amni_is_a_digit"),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def own(cls) -> "Network":
        return cls.objects.get_or_create(ours=True, defaults={"name": "Our network"})[0]

    @property
    def is_stand_in(self) -> bool:
        return not self.mcc_mnc


class Msc(Tracked):
    network = models.ForeignKey(Network, models.PROTECT, related_name="mscs")
    name = models.CharField(max_length=80)
    number = models.CharField(
        max_length=15,
        blank=True,
        validators=[RegexValidator(r"^[0-9]+$", "Digits only.")],
        help_text="Its E.164 address.",
    )

    class Meta:
        verbose_name = "MSC"
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                "network",
                Lower("name"),
                name="msc_name_unique",
                violation_error_message="This network has an MSC of that name.",
            )
        ]

    def __str__(self) -> str:
        return self.name
