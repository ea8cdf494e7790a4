"""What the control room knows and says about a call.

An `anchor` is the id that the call had then. `calls.identity` leads from it to the call of today.
"""

from django.db import models
from django.db.models.functions import Now

from acknowledgement_centre.append_only import append_only


class Assessment(models.Model):
    """A call's reconstruction in brief, for lists and statistics. Derived, and may lag."""

    call_id = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    test = models.BooleanField(default=False)  # it was announced as a test
    expected = models.IntegerField(null=True)  # None when nothing tells who was there
    confirmed = models.IntegerField(default=0)  # of the expected
    missing = models.JSONField(default=list)  # [{"msisdn": ..., "name": ...}]
    near_edge = models.JSONField(default=list)  # the same, for trains just outside the area
    spared = models.IntegerField(default=0)  # trains that rightly stayed out


class Alarm(models.Model):
    class Kind(models.TextChoices):
        UNHEARD = "unheard", "No train confirmed the call"
        SILENT = "silent", "No confirmation from an expected train"
        LEFT_EARLY = "left_early", "A train left the call early"
        LOST_RADIO = "lost_radio", "A train lost its radio link"
        OUTSIDE = "outside", "A confirmation from outside the area"
        PRIORITY = "priority", "The call had the wrong priority"

    anchor = models.BigIntegerField()
    kind = models.CharField(max_length=12, choices=Kind)
    msisdn = models.TextField(blank=True)  # empty when it is about the whole call
    text = models.TextField()
    raised_at = models.DateTimeField(db_default=Now())
    cleared_at = models.DateTimeField(null=True)  # later evidence removed its ground
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["anchor", "kind", "msisdn"], name="alarm_raised_once")
        ]
        indexes = [
            models.Index(
                fields=["raised_at"],
                condition=models.Q(cleared_at=None, acknowledged_at=None),
                name="alarms_standing",
            )
        ]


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
