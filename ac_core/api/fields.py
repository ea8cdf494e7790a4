from datetime import UTC, datetime
from typing import Any

from rest_framework import serializers


class ZonedTimeField(serializers.DateTimeField):
    """A time without a zone would be read in one that its sender may not mean.

    Stored confirmations are read through this again on `rebuild`: never make it stricter.
    """

    refusal = (
        "Expected an ISO 8601 time with a zone, such as 2026-03-01T14:02:00+01:00,"
        " in the years 1990 to 2199."
    )

    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value.strip().upper())
        except (AttributeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None or not 1990 <= moment.year < 2200:
            raise serializers.ValidationError(self.refusal)
        return moment.astimezone(UTC)
