from typing import Any

from django.db import models


class Tracked(models.Model):
    """A row that is written through `numbering.history`, which logs it and counts its versions."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    @property
    def history_key(self) -> str:
        """What people look the row up by."""
        return str(self)

    def snapshot(self) -> dict[str, Any]:
        """The row as JSON, with others named in words, so that it reads the same years later."""
        state: dict[str, Any] = {}
        for field in self._meta.concrete_fields:
            if field.name not in ("id", "version"):
                value = getattr(self, field.name)
                state[field.name] = str(value) if field.is_relation and value else value
        for relation in self._meta.many_to_many:
            state[relation.name] = sorted(map(str, getattr(self, relation.name).all()))
        return state
