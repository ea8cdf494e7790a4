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
    missing = models.JSONField(default=list)  # [{"msisdn": ..., "name": ...}]; see `listing.entry`
    near_edge = models.JSONField(default=list)  # the same, for trains just outside the area
    spared = models.IntegerField(default=0)  # trains that rightly stayed out
    # The tally in words. It is empty in a row from before trains were tallied.
    summary = models.TextField(blank=True, default="", db_default="")
    warned = models.IntegerField(default=0, db_default=0)
    stayed_out = models.JSONField(default=list, db_default=[])  # trains that should have stopped
    in_doubt = models.JSONField(default=list, db_default=[])  # trains of which it cannot tell
    nearby = models.JSONField(default=list, db_default=[])  # while the call runs, nearest first
    unknown_why = models.TextField(blank=True, default="", db_default="")
    wrong_sector = models.TextField(blank=True, default="", db_default="")
    assumption = models.TextField(blank=True, default="", db_default="")

    @property
    def headline(self) -> str:
        """The tally. An older row left out the trains in doubt, so it must not look complete."""
        if self.summary:
            return self.summary
        if not self.expected:
            return "Trains not yet tallied"
        silent = f"{len(self.missing):,} no confirmation, " if self.missing else ""
        return f"{self.confirmed:,} confirmed, {silent}others not yet tallied"


class Alarm(models.Model):
    class Kind(models.TextChoices):
        UNHEARD = "unheard", "No train confirmed the call"
        SILENT = "silent", "No confirmation from an expected train"
        STAYED_OUT = "stayed_out", "A train that should have stopped stayed out"
        WRONG_SECTOR = "wrong_sector", "The call went to a sector that its caller was not in"
        LEFT_EARLY = "left_early", "A train left the call early"
        LOST_RADIO = "lost_radio", "A train lost its radio link"
        OUTSIDE = "outside", "A confirmation from outside the area"
        PRIORITY = "priority", "The call had the wrong priority"

    anchor = models.BigIntegerField()
    kind = models.CharField(max_length=12, choices=Kind)
    msisdn = models.TextField(blank=True)  # empty for the whole call, or a train with no radio
    text = models.TextField()
    raised_at = models.DateTimeField(db_default=Now())
    cleared_at = models.DateTimeField(null=True)  # later evidence removed its ground
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.TextField(blank=True)
    train = models.TextField(blank=True, default="", db_default="")  # its key, if about a train

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["anchor", "kind", "msisdn", "train"], name="alarm_raised_once"
            )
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
