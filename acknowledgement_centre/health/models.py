from django.db import models


class Heartbeat(models.Model):
    """When a process last proved that it works, by the database's clock."""

    role = models.CharField(max_length=32)
    node = models.CharField(max_length=255)
    at = models.DateTimeField()
    clock_offset = models.FloatField(null=True)  # seconds that the node is ahead of the database
    disk_free = models.BigIntegerField(null=True)  # bytes, where its data folder lies
    disk_size = models.BigIntegerField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["role", "node"], name="one_heartbeat")]


class Tally(models.Model):
    """How many messages were stored, up to the greatest `through` of all rows."""

    transport = models.CharField(max_length=16)
    answer = models.CharField(max_length=6)
    count = models.BigIntegerField()
    through = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["transport", "answer"], name="one_tally")]


class Switch(models.Model):
    """When an address last sent SIP, by the database's clock."""

    host = models.TextField(primary_key=True)
    heard_at = models.DateTimeField()


class MirrorCount(models.Model):
    """How many mirrored packets met one fate, and when the last did, by the database's clock."""

    fate = models.CharField(max_length=16, primary_key=True)
    count = models.BigIntegerField()
    last_at = models.DateTimeField()


class TaskRun(models.Model):
    """When a scheduled task last ended on any node, by the database's clock, and how."""

    task = models.TextField(primary_key=True)
    ended_at = models.DateTimeField()
    fault = models.TextField(blank=True)
