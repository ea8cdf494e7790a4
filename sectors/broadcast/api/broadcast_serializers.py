"""The serializers of the routes under `broadcasts/`."""

from typing import Any

from rest_framework import serializers as s

from ac_core.api.fields import ZonedTimeField
from sectors.broadcast.models import Record, State

MOST_RETRIED = 20_000
_LIST = "Nine digits, as on the air. Empty means no page."


class QueryTimeField(ZonedTimeField):
    refusal = (
        "Expected an ISO 8601 time with a zone, such as 2026-03-01T14:02:00Z, in the"
        " years 1990 to 2199. In a URL, write + as %2B."
    )


class BroadcastQuery(s.Serializer):
    at = QueryTimeField(required=False, help_text="A past moment, with its zone. By default now.")
    state = s.ChoiceField(State.choices, required=False)
    bsc = s.CharField(required=False, help_text="The BSC's name.")
    lac = s.IntegerField(required=False, min_value=0, max_value=0xFFFF)
    ci = s.IntegerField(required=False, min_value=0, max_value=0xFFFF)


class BroadcastSerializer(s.Serializer):
    id = s.IntegerField(help_text="The cell's id.")
    network = s.CharField()
    lac = s.IntegerField()
    ci = s.IntegerField()
    name = s.CharField()
    bsc = s.CharField(allow_null=True)
    state = s.ChoiceField(State.choices)
    since = s.DateTimeField(allow_null=True)
    cause = s.CharField(help_text="What is wrong, in words.")
    cause_code = s.IntegerField(allow_null=True, help_text="3GPP TS 48.049. Null with `at`.")
    broadcasting = s.CharField(allow_null=True, help_text=f"{_LIST} Null means unknown.")
    wanted = s.CharField(help_text=_LIST)
    wanted_by = s.CharField()
    wanted_period = s.IntegerField(allow_null=True, help_text="× 1.883 s. Null with `at`.")
    wanted_since = s.DateTimeField(allow_null=True, help_text="Null with `at`.")
    confirmed = s.CharField(help_text="The list last confirmed, which may be off the air.")
    confirmed_period = s.IntegerField(allow_null=True, help_text="× 1.883 s.")
    confirmed_at = s.DateTimeField(allow_null=True, help_text="Null with `at`.")
    audited_at = s.DateTimeField(allow_null=True, help_text="Null with `at`.")
    serial = s.IntegerField(allow_null=True)


class BroadcastRecordSerializer(s.ModelSerializer):
    bsc = s.CharField(source="controller")
    cause = s.CharField(source="fault")

    class Meta:
        model = Record
        fields = [
            *("at", "lac", "ci", "bsc", "state", "cause", "wanted", "wanted_by"),
            *("confirmed", "confirmed_period", "serial"),
        ]


class BroadcastSummarySerializer(s.Serializer):
    plan = s.IntegerField(allow_null=True, help_text="The plan in force.")
    total = s.IntegerField(help_text="Cells with a page to send or to stop.")
    confirmed = s.IntegerField()
    up_to_date = s.BooleanField(help_text="Whether the counts are for the latest change.")
    states = s.DictField(child=s.IntegerField(), help_text="Every cell, counted by state.")


class RetrySerializer(s.Serializer):
    cells = s.ListField(
        child=s.IntegerField(min_value=1, max_value=2**63 - 1),
        required=False,
        allow_empty=False,
        max_length=MOST_RETRIED,
        help_text="Cell ids.",
    )
    all_failed = s.BooleanField(default=False, help_text="Every failed or silent cell.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("cells" in attrs) == attrs["all_failed"]:
            raise s.ValidationError('Send either "cells", or "all_failed": true.')
        return attrs


class RetriedSerializer(s.Serializer):
    retried = s.ListField(child=s.IntegerField(), help_text="Those that were failed or silent.")
