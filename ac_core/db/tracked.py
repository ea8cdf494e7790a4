from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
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

    def check_constraints(self) -> None:
        """Like `validate_constraints`, but each error stands at the last field that it concerns."""
        errors: dict[str, list[str]] = {}
        for constraint in self._meta.constraints:
            try:
                constraint.validate(type(self), self)
            except ValidationError as error:
                names = _fields_of(constraint)
                fields = [field.name for field in self._meta.fields if field.name in names]
                errors.setdefault(fields[-1] if fields else NON_FIELD_ERRORS, []).extend(
                    error.messages
                )
        if errors:
            raise ValidationError(errors)


def _fields_of(constraint: Any) -> set[str]:
    if isinstance(constraint, models.CheckConstraint):
        condition: Any = constraint.condition
        return set(getattr(condition, "referenced_base_fields", ()))
    expressions: Any = models.Q(*getattr(constraint, "expressions", ()))
    return {*getattr(constraint, "fields", ()), *expressions.referenced_base_fields}
