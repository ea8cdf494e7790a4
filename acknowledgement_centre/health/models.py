from django.db import models


class Heartbeat(models.Model):
    """When a process last proved that it works, by the database's clock."""

    role = models.CharField(max_length=32)
    node = models.CharField(max_length=255)
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["role", "node"], name="one_heartbeat")]
