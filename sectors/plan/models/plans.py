"""What was published, from when it is in force, and why its warnings were accepted."""

import pgtrigger
from django.db import models

from ac_core.db.triggers import refuse


class _Headings(models.Manager["Plan"]):
    def get_queryset(self) -> models.QuerySet["Plan"]:
        return super().get_queryset().defer("content", "outline", "warnings")


class Plan(models.Model):
    """The draft as it was published. Read it through `in_force.content_of`."""

    id = models.BigIntegerField(primary_key=True)  # its number: 1, 2, 3, without gaps
    created_at = models.DateTimeField()
    actor = models.TextField()
    note = models.TextField(blank=True)
    digest = models.CharField(max_length=64)
    sector_count = models.PositiveIntegerField()
    cell_count = models.PositiveIntegerField()
    content = models.JSONField()  # `Content.to_json`: megabytes, so it is read only when asked for
    outline = models.JSONField(null=True)  # `Content.outline`; a plan of an older release has none
    warnings = models.JSONField(default=list)  # findings, each with its reason

    objects = _Headings()

    class Meta:
        base_manager_name = "objects"
        triggers = [refuse("plan_is_immutable", "A published plan never changes.")]

    def __str__(self) -> str:
        return f"Plan {self.pk}"


class Publication(models.Model):
    """Puts a plan in force from `effective_at` until the next publication."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="publications")
    effective_at = models.DateTimeField(db_index=True)
    created_at = models.DateTimeField()
    actor = models.TextField()
    note = models.TextField(blank=True)
    is_rollback = models.BooleanField(default=False)
    # Where a rollback leads. A rollback copies its target's, so a second one goes further back.
    fallback = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    cancelled_at = models.DateTimeField(null=True)
    cancelled_by = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        triggers = [
            refuse(
                "publication_is_kept",
                "A publication is never deleted.",
                pgtrigger.Delete | pgtrigger.Truncate,
            ),
            pgtrigger.Trigger(
                name="publication_is_only_cancelled",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                func="""
                    IF OLD.cancelled_at IS NULL AND OLD.effective_at > clock_timestamp()
                        AND to_jsonb(NEW) - 'cancelled_at' - 'cancelled_by'
                            = to_jsonb(OLD) - 'cancelled_at' - 'cancelled_by'
                    THEN RETURN NEW; END IF;
                    RAISE integrity_constraint_violation USING
                        MESSAGE = 'A publication can only be cancelled, and only before its time.';
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"Publication of plan {self.plan_id}"


class Reason(models.Model):
    """Why a warning is accepted. The latest for a key counts, in this draft and in later ones."""

    key = models.TextField(db_index=True)
    text = models.TextField()
    actor = models.TextField()
    at = models.DateTimeField()

    class Meta:
        triggers = [refuse("reason_is_immutable", "A reason is never changed.")]

    def __str__(self) -> str:
        return self.text


class Approval(models.Model):
    """A planner's consent that the content with this digest becomes the plan of this number."""

    plan_number = models.BigIntegerField()  # that plan may never come to be
    digest = models.CharField(max_length=64)
    actor = models.TextField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["plan_number", "digest", "actor"], name="approved_once")
        ]
        triggers = [refuse("approval_is_immutable", "An approval is never changed.")]

    def __str__(self) -> str:
        return f"Approval by {self.actor}"


class DraftCheck(models.Model):
    """The latest check of the draft. There is one row at most."""

    digest = models.CharField(max_length=64)
    at = models.DateTimeField()
    actor = models.TextField()
    findings = models.JSONField()

    def __str__(self) -> str:
        return f"Check by {self.actor}"
