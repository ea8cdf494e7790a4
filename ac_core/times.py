"""Times that people and programs give, held to what Python and PostgreSQL can both reckon with."""

from datetime import UTC, datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError


def in_utc(moment: datetime) -> datetime:
    """PostgreSQL refuses an offset beyond 15:59, and the calendar's two ends overflow."""
    if not 1900 < moment.year < 9000:
        raise ValidationError("Give a time in the years 1901 to 8999.", "out_of_range")
    return moment.astimezone(UTC)


class TimeField(forms.DateTimeField):
    """For forms and filters. A time without an offset is the centre's."""

    def to_python(self, value: Any) -> datetime | None:
        try:
            moment = super().to_python(value)
        except OverflowError:
            raise ValidationError(self.error_messages["invalid"], "invalid") from None
        return moment and in_utc(moment)
