"""What a time-stamping authority has said of the seals, and how asking it goes."""

from django.db import models

from ac_core.db.triggers import append_only


class TimeStamp(models.Model):
    """An authority's word that a seal existed, and with it every earlier seal of its chain."""

    chain = models.TextField()
    seal = models.BigIntegerField()
    token = models.BinaryField()  # the whole response, as it came

    class Meta:
        triggers = [append_only("time_stamps_are_immutable")]
        constraints = [models.UniqueConstraint(fields=["chain", "seal"], name="one_stamp_a_seal")]


class Stamping(models.Model):
    """The state of the work on one chain. It is not evidence."""

    chain = models.TextField(primary_key=True)
    bridged_through = models.BigIntegerField(default=0)  # each seal up to this is near a token
    failing_since = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)
