"""A cell's intended page, beside the one that its BSC has confirmed.

A list is nine digits, as on the air (UIC O-3152, 3.3). An empty one means no page at all.
"""

from django.db import models

from ac_core.db.triggers import HISTORY, refuse
from sectors.plan.models import Cell


class State(models.TextChoices):
    IDLE = "idle", "Nothing to broadcast"
    PENDING = "pending", "Waiting for the BSC"
    CONFIRMED = "confirmed", "Confirmed by the BSC"
    SILENT = "silent", "Accepted, but not being sent"
    FAILED = "failed", "Refused by the BSC"
    UNKNOWN = "unknown", "Unknown: the BSC is out of reach"
    UNCONTROLLED = "uncontrolled", "No BSC"


class CellBroadcast(models.Model):
    cell = models.OneToOneField(Cell, models.CASCADE, primary_key=True, related_name="broadcast")
    state = models.CharField(max_length=12, choices=State, default=State.PENDING)
    state_since = models.DateTimeField()
    cause = models.PositiveSmallIntegerField(null=True)  # 3GPP TS 48.049, as the BSC sent it
    fault = models.TextField(blank=True)  # in words

    wanted = models.CharField(max_length=9, blank=True)
    wanted_period = models.PositiveSmallIntegerField(null=True)  # in units of 1.883 s
    wanted_by = models.TextField(blank=True)  # such as "Plan 3", or an override's name
    wanted_since = models.DateTimeField()

    confirmed = models.CharField(max_length=9, blank=True)
    confirmed_period = models.PositiveSmallIntegerField(null=True)
    confirmed_at = models.DateTimeField(null=True)
    serial = models.PositiveIntegerField(null=True)
    sent = models.PositiveIntegerField(null=True)  # the BSC's count, at the last audit
    audited_at = models.DateTimeField(null=True)


class Record(models.Model):
    """A cell's state from `at` until its next record. It outlives the cell, and never changes."""

    at = models.DateTimeField()
    cell_id = models.BigIntegerField()
    lac = models.PositiveIntegerField()
    ci = models.PositiveIntegerField()
    controller = models.TextField(blank=True)
    state = models.CharField(max_length=12, choices=State)
    fault = models.TextField(blank=True)
    wanted = models.CharField(max_length=9, blank=True)
    wanted_by = models.TextField(blank=True)
    confirmed = models.CharField(max_length=9, blank=True)
    confirmed_period = models.PositiveSmallIntegerField(null=True)
    serial = models.PositiveIntegerField(null=True)

    class Meta:
        indexes = [models.Index(fields=["cell_id", "at"], name="record_by_cell")]
        triggers = [refuse("records_are_immutable", HISTORY)]
