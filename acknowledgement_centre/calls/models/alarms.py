"""Summaries of calls, their alarms, and the queues that raise and send those.

An `anchor` is the id that a call had when the row was written. `calls.call_ids` finds the present
call from it.
"""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now


class Assessment(models.Model):
    """A call's reconstruction in brief, for lists and statistics. Derived, and may lag."""

    call_id = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    test = models.BooleanField(default=False)  # it was announced as a test
    expected = models.IntegerField(null=True)  # None when nothing tells who was there
    confirmed = models.IntegerField(default=0)  # of the expected
    missing = models.JSONField(
        default=list
    )  # [{"msisdn": ..., "name": ...}]; see `train_entries.entry`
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
        """The tally in words.

        A row from an earlier release left out the trains in doubt, so it must not look complete.
        """
        if self.summary:
            return self.summary
        if not self.expected:
            return "Trains not yet tallied"
        silent = f"{len(self.missing):,} no confirmation, " if self.missing else ""
        return f"{self.confirmed:,} confirmed, {silent}others not yet tallied"


class Alarm(models.Model):
    class Kind(models.TextChoices):
        UNHEARD = "unheard", "No train confirmed the call"
        UNANSWERED = "unanswered", "No dispatcher answered the call"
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
    cleared_at = models.DateTimeField(null=True)  # later evidence removed its reason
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


class AssessmentCursor(models.Model):
    """The one row that says how far the alarm task has read the events, and which later ones it
    wrote.
    """

    number = models.BigIntegerField()
    own_after = models.BigIntegerField(default=0)
    own_until = models.BigIntegerField(default=0)


class Review(models.Model):
    """A call to assess: now, because it changed, or when a wait for its trains runs out."""

    call_id = models.BigIntegerField(primary_key=True)
    listed_at = models.DateTimeField()
    noticed_at = models.DateTimeField()  # when it changed; old calls raise no alarm
    due_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["listed_at"], condition=Q(due_at=None), name="reviews_changed"),
            models.Index(fields=["due_at"], condition=~Q(due_at=None), name="reviews_waiting"),
        ]


class Announcement(models.Model):
    """Says beforehand that the calls of some areas, for some time, are tests."""

    areas = ArrayField(models.CharField(max_length=5))
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(db_index=True)
    reason = models.TextField()
    announced_at = models.DateTimeField()
    announced_by = models.TextField()
    cancelled_at = models.DateTimeField(null=True)  # later calls are real
    cancelled_by = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)  # the earlier ones were real too
    withdrawn_by = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(starts_at__gte=F("announced_at"), ends_at__gt=F("starts_at")),
                name="test_is_announced_beforehand",
            )
        ]


class AlarmDelivery(models.Model):
    """One change of an alarm, queued for one channel. It is retried until the peer takes it."""

    class Channel(models.TextChoices):
        WEBHOOK = "webhook"
        EMAIL = "email"

    alarm = models.ForeignKey(Alarm, models.CASCADE, related_name="deliveries")
    channel = models.CharField(max_length=7, choices=Channel)
    payload = models.JSONField()
    due_at = models.DateTimeField(db_default=Now())
    attempts = models.IntegerField(default=0)
    fault = models.TextField(blank=True)  # of the last attempt
    delivered_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["channel", "due_at"], condition=Q(delivered_at=None), name="alarms_unsent"
            )
        ]
