"""An incident file, and the journal of all that was done to it."""

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Now
from django.urls import reverse

from ac_core.db.triggers import append_only

LONGEST_TEXT = 10_000


class Incident(models.Model):
    class Status(models.TextChoices):
        OPEN = "open"
        CLOSED = "closed"

    title = models.CharField(max_length=200)
    summary = models.TextField(blank=True, max_length=LONGEST_TEXT)
    status = models.CharField(max_length=6, choices=Status, default=Status.OPEN)
    opened_at = models.DateTimeField(db_default=Now())
    opened_by = models.TextField()

    class Meta:
        triggers = [pgtrigger.Protect(name="incidents_are_kept", operation=pgtrigger.Delete)]

    def get_absolute_url(self) -> str:
        return reverse("analysis:incident", args=[self.pk])

    @property
    def closed(self) -> bool:
        return self.status == self.Status.CLOSED


class IncidentEntry(models.Model):
    """One change to an incident file.

    The calls of an incident are those that its entries added and did not take out again.
    """

    class Kind(models.TextChoices):
        OPENED = "opened", "Opened the file"
        DESCRIBED = "described", "Changed the title or summary"
        ADDED = "added", "Added call"
        REMOVED = "removed", "Took out call"
        NOTE = "note", "Note"
        CLOSED = "closed", "Closed the file"
        REOPENED = "reopened", "Reopened the file"

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="entries")
    at = models.DateTimeField(db_default=Now())
    actor = models.TextField()
    kind = models.CharField(max_length=9, choices=Kind)
    anchor = models.BigIntegerField(null=True)  # see calls.call_ids
    # Further messages of the call, in case the confirmation that is its anchor is moved away.
    witnesses = ArrayField(models.BigIntegerField(), default=list)
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        triggers = [append_only("incident_entries_are_immutable")]
