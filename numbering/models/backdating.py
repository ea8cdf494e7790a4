from datetime import datetime

from django.db import models
from django.db.models import F, Q

from ac_core.db.triggers import refuse


class Backdating(models.Model):
    """A planner's statement that the first plan and areas held before the centre recorded them.

    Only the latest statement counts, and one without `since` withdraws those before it.
    """

    at = models.DateTimeField()
    actor = models.TextField()
    reason = models.TextField()
    since = models.DateTimeField(null=True)
    until = models.DateTimeField()  # when the first plan came into force, and the record begins
    areas_entered_by = models.DateTimeField()  # an area that was entered later is not assumed

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="backdating_precedes_the_record",
                condition=Q(since__lt=F("until"), until__lte=F("at")),
            )
        ]
        triggers = [refuse("backdating_is_immutable", "A statement is never changed or deleted.")]

    def __str__(self) -> str:
        return f"Statement by {self.actor}"

    def covers(self, moment: datetime) -> bool:
        return self.since is not None and self.since <= moment < self.until
