"""The journal of records, the chain that seals it and the positions, and what has left."""

from django.db import models
from django.db.models.functions import Now

from ac_core.db.triggers import append_only


class JournalEntry(models.Model):
    """A row that was inserted, updated or deleted. Triggers write it; see `records.registry`."""

    at = models.DateTimeField()
    relation = models.TextField(db_collation="C")
    row_id = models.BigIntegerField()
    key = models.TextField(db_collation="C")
    action = models.TextField()
    content = models.TextField()

    class Meta:
        triggers = [append_only("journal_is_immutable")]
        indexes = [
            models.Index(fields=["relation", "row_id", "id"], name="journal_by_row"),
            models.Index(fields=["relation", "key"], name="journal_by_key"),
        ]


class RecordSeal(models.Model):
    """A link of the second chain. It seals entries and positions, or closes a period."""

    number = models.BigIntegerField(primary_key=True)
    statement = models.TextField()  # exactly as signed
    signature = models.BinaryField()
    salt = models.BinaryField()
    entries = models.BinaryField()  # the id and digest of each entry of the journal, packed
    # As in the statement, to find a seal. Each is None in a seal that has no such part.
    journal_through = models.BigIntegerField(null=True, unique=True)
    positions_through = models.BigIntegerField(null=True, unique=True)
    period = models.BigIntegerField(null=True, unique=True)

    class Meta:
        triggers = [append_only("record_seals_are_immutable")]


class PositionList(models.Model):
    """Names the position that differs from a seal, or indexes a period. It goes with them."""

    seal = models.BigIntegerField(primary_key=True)
    content = models.BinaryField()


class PositionRemoval(models.Model):
    """The positions of a period have left the database, because their retention ended."""

    period = models.BigIntegerField(primary_key=True)
    statement = models.TextField()  # exactly as signed
    signature = models.BinaryField()

    class Meta:
        triggers = [append_only("position_removals_are_immutable")]


class PositionHold(models.Model):
    """Keeps the positions of these slots for a call that has been archived and removed."""

    first_slot = models.IntegerField()
    last_slot = models.IntegerField()

    class Meta:
        triggers = [append_only("position_holds_are_immutable")]


class ArchiveLoad(models.Model):
    """The removed messages were loaded again, or taken out again. The latest row counts."""

    at = models.DateTimeField(db_default=Now())
    loaded = models.BooleanField()

    class Meta:
        triggers = [append_only("archive_loads_are_immutable")]
