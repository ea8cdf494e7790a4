"""What passes between the workers and the link process. Redis only hurries them."""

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
    """News that no request asked for, until a worker has taken it in."""

    class Kind(models.TextChoices):
        RESTART = "restart"
        FAILURE = "failure"
        RETRY = "retry"

    controller = models.ForeignKey(Bsc, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=7, choices=Kind)
    cells = models.JSONField()  # of [LAC, CI, cause]; a missing LAC or CI matches any


class Progress(models.Model):
    """What a BSC was last reconciled with. Key 0 is for the cells that have none."""

    key = models.BigIntegerField(primary_key=True)
    inputs = models.TextField()
    session = models.UUIDField(null=True)
    due_at = models.DateTimeField(null=True)
