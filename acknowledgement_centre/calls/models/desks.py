"""Who watches which part of the railway."""

import re

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower, Now

from ac_core.db.tracked import Tracked
from ac_core.db.triggers import append_only


class ControlArea(Tracked):
    """A named set of group call areas.

    It holds their numbers, because a call can name an area that is not on record.
    """

    MOST = 10_000

    name = models.CharField(max_length=80)
    areas = ArrayField(models.TextField(), help_text="Group call area numbers, of five digits.")

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="control_area_named_once",
                violation_error_message="Another control area has this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.areas = sorted(set(self.areas or ()))
        if len(self.areas) > self.MOST:
            raise ValidationError({"areas": f"A control area holds at most {self.MOST:,} areas."})
        for number in self.areas:
            if not re.fullmatch(r"[0-9]{5}", number):
                advice = "An area number has five digits, with its leading zeros."
                raise ValidationError({"areas": f"“{number[:20]}” is not an area. {advice}"})


class Desk(models.Model):
    """A user's choice of control areas. With none, the board shows every call."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True)
    control_areas = models.ManyToManyField(ControlArea, related_name="desks")


class Note(models.Model):
    """An entry of the shift log, which every desk sees."""

    class Kind(models.TextChoices):
        NOTE = "note"
        ACKNOWLEDGED = "acknowledged"

    at = models.DateTimeField(db_default=Now(), db_index=True)
    author = models.TextField()
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.NOTE)
    anchor = models.BigIntegerField(null=True, db_index=True)  # None when it is about no call
    text = models.TextField(blank=True)

    class Meta:
        triggers = [append_only("notes_are_immutable")]
