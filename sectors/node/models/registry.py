"""Who held which number, and who used eREC, over time.

A row holds from `since` until `until`. While it is `open`, `until` is when it will expire, which
may have passed; None is never.
"""

from datetime import datetime
from typing import Self

from django.db import models
from django.db.models import Q

from ac_core.db.triggers import HISTORY, refuse


class Transport(models.TextChoices):
    HTTP = "http", "Gateway"
    GSUP = "gsup", "HLR"


class PeriodQuerySet(models.QuerySet):
    def at(self, moment: datetime) -> Self:
        return self.filter(Q(until=None) | Q(until__gt=moment), since__lte=moment)


class Period(models.Model):
    msisdn = models.CharField(max_length=15, db_collation="C")
    since = models.DateTimeField()
    until = models.DateTimeField(null=True)
    open = models.BooleanField(default=True)
    ending = models.TextField(blank=True)  # why it was closed, in words

    objects = PeriodQuerySet.as_manager()

    class Meta:
        abstract = True


class Registration(Period):
    """A radio holds a functional number. A dummy number never gets a row."""

    number = models.CharField(max_length=24, db_collation="C")  # with its international code

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["number"], condition=Q(open=True), name="one_holder")
        ]
        indexes = [
            models.Index(fields=["number", "since"], name="registration_by_number"),
            models.Index(fields=["msisdn", "since"], name="registration_by_radio"),
        ]


class Subscription(Period):
    """A radio is registered for the eREC service."""

    shunting = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["msisdn"], condition=Q(open=True), name="one_service")
        ]
        indexes = [models.Index(fields=["msisdn", "since"], name="subscription_by_radio")]


class Exchange(models.Model):
    """One USSD dialogue that a radio started. A dialogue that we start is an `Update`."""

    at = models.DateTimeField()
    msisdn = models.CharField(max_length=15, db_collation="C")
    transport = models.CharField(max_length=4, choices=Transport)
    text = models.TextField()
    answer = models.TextField()
    fault = models.TextField(blank=True)  # why it was refused, in words

    class Meta:
        indexes = [models.Index(fields=["msisdn", "at"], name="exchange_by_radio")]
        triggers = [refuse("exchanges_are_immutable", HISTORY)]
