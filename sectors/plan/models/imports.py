from django.db import models


class LastImport(models.Model):
    """What it takes to undo the latest import of one kind."""

    kind = models.CharField(max_length=20, primary_key=True)
    at = models.DateTimeField()
    actor = models.TextField()
    # By model, for each row that it touched: the id, the state before, a digest of the state after.
    steps = models.JSONField()

    def __str__(self) -> str:
        return f"the import of {self.kind} by {self.actor}"
