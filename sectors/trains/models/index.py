"""The tables that a trigger fills for each stored position, so that no writer can forget to."""

from django.db import models


class Visit(models.Model):
    """A train or radio was reported at a place within a slot of ten minutes.

    Visits find the trains around a call without reading their positions. `sectors.trains.search`
    says how the columns are spelled.
    """

    pk = models.CompositePrimaryKey("slot", "place", "subject")
    slot = models.IntegerField()
    place = models.TextField(db_collation="C")
    subject = models.TextField(db_collation="C")


class FreshPositions(models.Model):
    """Positions of this stretch of time have been stored. Whoever reassesses the calls of that
    time deletes the row."""

    first_at = models.DateTimeField()
    last_at = models.DateTimeField()
