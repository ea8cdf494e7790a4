from django.db import models


class Feed(models.Model):
    """What was last heard of a watched feed. Its URL may hold a secret, and is never stored."""

    name = models.TextField(primary_key=True)
    due_at = models.DateTimeField(null=True)  # nobody polls it before then
    answered_at = models.DateTimeField(null=True)  # when it last gave something readable
    newest_at = models.DateTimeField(null=True)  # of the newest position since it was watched
    fault = models.TextField(blank=True)  # of the last attempt
    # Of the last readable answer:
    format = models.TextField(blank=True)
    positions = models.PositiveIntegerField(default=0)
    skipped = models.PositiveIntegerField(default=0)
    remark = models.TextField(blank=True)  # the first skipped items, and notes
