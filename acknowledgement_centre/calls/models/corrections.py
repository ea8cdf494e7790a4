from django.db import models
from django.db.models.functions import Now

from ac_core.db.triggers import append_only


class Correction(models.Model):
    """An analyst moves a confirmation to another call. The latest for a confirmation counts.

    It names messages, which no rebuild changes; see `calls.call_ids`.
    """

    at = models.DateTimeField(db_default=Now())
    actor = models.TextField()
    message = models.BigIntegerField(db_index=True)  # an attempt of the confirmation
    left = models.BigIntegerField()  # a message of the call that it was in
    target = models.BigIntegerField(null=True, db_index=True)  # one of its new call; None undoes
    reason = models.TextField()

    class Meta:
        triggers = [append_only("corrections_are_immutable")]
