from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from ac_core.db.triggers import HISTORY, refuse
from numbering import differences as wording


class Change(models.Model):
    """Who changed what, and when. `before` is None for a new row, `after` for a deleted one."""

    at = models.DateTimeField()
    actor = models.TextField()
    kind = models.CharField(max_length=40)  # the model's name, such as "area"
    object_id = models.BigIntegerField()
    key = models.TextField()
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [
            models.Index(fields=["kind", "key"], name="change_by_key"),
            models.Index(fields=["kind", "object_id", "id"], name="change_by_object"),
        ]
        triggers = [refuse("history_is_immutable", HISTORY)]

    @property
    def action(self) -> str:
        return "added" if self.before is None else "deleted" if self.after is None else "changed"

    @property
    def subject(self) -> str:
        kind = wording.kind_label(self.kind)
        return self.key if self.key.startswith(f"{kind} ") else f"{kind} {self.key}"

    @property
    def differences(self) -> list[wording.Difference]:
        return wording.between(self.kind, self.before, self.after)
