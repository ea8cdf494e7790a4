"""Records whether a database is a demo. Both the launcher and the simulator need to know."""

from django.db import models


class Purpose(models.Model):
    """The one row that says whether this database holds simulated or real data."""

    id = models.SmallIntegerField(primary_key=True, default=1)
    demo = models.BooleanField()

    class Meta:
        app_label = "launcher"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_purpose")]
