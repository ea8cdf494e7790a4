from django.db import models


class Timetable(models.Model):
    """One day of a timetable. There is at most one, and an import replaces it."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    filename = models.TextField()
    day = models.DateField()
    trains = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    imported_at = models.DateTimeField()
    actor = models.TextField()
    # The shapes of these three are those of `sectors.trains.timetable.runs`.
    stations = models.JSONField()
    paths = models.JSONField()
    runs = models.JSONField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_timetable")]
