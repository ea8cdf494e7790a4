from django.db import models


class Location(models.Model):
    """A primary location of TAF TSI. A train reported there is within `radius` of its point."""

    pk = models.CompositePrimaryKey("country", "code")
    country = models.CharField(max_length=2)  # ISO 3166
    code = models.PositiveIntegerField()
    name = models.TextField(blank=True)
    lat = models.FloatField()
    lon = models.FloatField()
    radius = models.PositiveIntegerField()  # metres

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(lat__range=(-90, 90), lon__range=(-180, 180)),
                name="location_on_earth",
            )
        ]
