"""The tables through which workers and the link process talk. Redis only wakes them sooner."""

from django.db import models

from sectors.plan.models import Bsc


class Holding(models.Model):
    """What a BSC holds for a cell. It outlives the cell until our page is gone."""

    pk = models.CompositePrimaryKey("controller", "lac", "ci")
    controller = models.ForeignKey(Bsc, models.CASCADE, related_name="+", db_index=False)
    lac = models.PositiveIntegerField()
    ci = models.PositiveIntegerField()
    cell_id = models.BigIntegerField()
    knowledge = models.JSONField()


class Exchange(models.Model):
    """A round of requests, and then their answers. A BSC has one at a time."""

    controller = models.OneToOneField(Bsc, models.CASCADE, related_name="+")
    session = models.UUIDField()  # no other connection may carry it
    requests = models.JSONField()
    answers = models.JSONField(null=True)


class Notice(models.Model):
    """A message that a BSC sent unasked, or a retry. It is kept until a worker has handled it."""

    class Kind(models.TextChoices):
        RESTART = "restart"
        FAILURE = "failure"
        RETRY = "retry"

    controller = models.ForeignKey(Bsc, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=7, choices=Kind)
    cells = models.JSONField()  # of [LAC, CI, cause]; a missing LAC or CI matches any


class Progress(models.Model):
    """The inputs with which a BSC was last reconciled. Key 0 stands for the cells with no BSC."""

    key = models.BigIntegerField(primary_key=True)
    inputs = models.TextField()
    session = models.UUIDField(null=True)
    due_at = models.DateTimeField(null=True)
