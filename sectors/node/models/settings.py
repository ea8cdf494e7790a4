from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from ac_core.db.tracked import Tracked


def _up_to(highest: int) -> list[Any]:
    return [MinValueValidator(1), MaxValueValidator(highest)]


class NetworkSettings(Tracked):
    """The network's eREC settings, in a single row.

    Defaults and ranges are those of UIC O-3152, table 11. None is its "Null".
    """

    by_hand = models.BooleanField("updates by hand", default=False)
    by_balise = models.BooleanField("updates by balise", default=False)
    by_ussd = models.BooleanField("updates by USSD", default=True)
    validation = models.BooleanField("validation by cell broadcast", default=True)
    tsi = models.PositiveIntegerField(
        "sector validity (Tsi)", default=21600, null=True, blank=True, validators=_up_to(99999)
    )
    tsr = models.PositiveIntegerField(
        "registration validity (Tsr)",
        default=86400,
        null=True,
        blank=True,
        validators=_up_to(99999),
    )
    retries = models.PositiveSmallIntegerField(default=3, validators=_up_to(10))
    timeout = models.PositiveSmallIntegerField(default=10, validators=_up_to(1000))

    class Meta:
        verbose_name = "eREC settings"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_set_of_settings")]

    def __str__(self) -> str:
        return "eREC settings"

    @classmethod
    def current(cls) -> "NetworkSettings":
        return cls.objects.get_or_create(id=1)[0]
