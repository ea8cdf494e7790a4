from datetime import UTC, datetime
from typing import Any

from django.utils.dateparse import parse_datetime
from django_filters import rest_framework as filters
from rest_framework import serializers

from ac_core.times import TimeField, in_utc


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


class AnyTimeField(serializers.DateTimeField):
    """A time without an offset is the centre's."""

    def to_internal_value(self, value: Any) -> datetime:
        return in_utc(super().to_internal_value(value))


class TimeFilter(filters.DateTimeFilter):
    field_class = TimeField


class MomentField(serializers.DateTimeField):
    """A time in the years 2000 to 2099, which must state its offset from UTC."""

    def to_internal_value(self, value: Any) -> datetime:
        moment = super().to_internal_value(value)
        if (given := parse_datetime(value)) is None or given.tzinfo is None:
            raise serializers.ValidationError(
                "Give the offset too, as in 2030-03-31T02:30:00+02:00."
            )
        if not datetime(2000, 1, 1, tzinfo=UTC) <= moment < datetime(2100, 1, 1, tzinfo=UTC):
            raise serializers.ValidationError("Give a time in the years 2000 to 2099.")
        return moment.astimezone(UTC)
