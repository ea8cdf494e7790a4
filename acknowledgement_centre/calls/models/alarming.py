"""What the centre needs to raise alarms in time, and to send them out."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now

from acknowledgement_centre.calls.models.watch import Alarm


class AssessmentCursor(models.Model):
    """One row: how far the events have been followed, and which of the next are the task's own."""

    number = models.BigIntegerField()
    own_after = models.BigIntegerField(default=0)
    own_until = models.BigIntegerField(default=0)


class Review(models.Model):
    """A call to assess: now, because it changed, or when a wait for its trains runs out."""

    call_id = models.BigIntegerField(primary_key=True)
    listed_at = models.DateTimeField()
    noticed_at = models.DateTimeField()  # when it changed, which tells news from history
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
    """One change of an alarm on its way out by one channel. It is tried until it is taken."""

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
