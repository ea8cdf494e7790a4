from datetime import timedelta
from functools import cached_property
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers as s
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ac_core.api.fields import MomentField
from numbering.api.tracked import IF_VERSION, TrackedSerializer, TrackedViewSet, version_asked
from sectors.broadcast.models.schedules import MAX_PERIOD, Schedule
from sectors.broadcast.scheduling import cell_choice, store
from sectors.broadcast.scheduling.radio_warnings import warnings_of
from sectors.plan.labels import CellLabels

_MAX_NAMES = 100_000
_TEXT = {"type": "string"}


class _Names(s.ListField):
    child = s.CharField(max_length=120)

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=_MAX_NAMES, **options)


class _Cells(_Names):
    @cached_property
    def _labels(self) -> dict[int, str]:
        return CellLabels().of

    def to_representation(self, data: Any) -> list[str]:
        return cell_choice.in_order(self._labels[cell] for cell in data if cell in self._labels)


@extend_schema_field(
    {
        "type": "array",
        "items": {
            "type": "object",
            "properties": {"days": {"type": "array", "items": _TEXT}, "start": _TEXT, "end": _TEXT},
            "example": {"days": ["sat", "sun"], "start": "23:00", "end": "05:00"},
        },
    }
)
class _Windows(s.JSONField):
    pass


class ScheduleSerializer(TrackedSerializer):
    period = s.IntegerField(
        min_value=1, max_value=MAX_PERIOD, required=False, help_text="In units of 1.883 s."
    )
    identities = s.ListField(
        child=s.IntegerField(min_value=1, max_value=9), max_length=9, required=False
    )
    cells = _Cells(help_text="LAC-CI. An empty list never means all cells.")
    sectors = _Names(write_only=True, help_text="Adds the cells of these sectors, by name.")
    controllers = _Names(write_only=True, help_text="Adds the cells of these BSCs.")
    starts_at = MomentField(required=False, help_text="By default now.")
    ends_at = MomentField(required=False, allow_null=True, help_text="An override needs one.")
    windows = _Windows(required=False)
    state = s.CharField(read_only=True, help_text="upcoming, open, between_windows or ended.")
    warnings = s.SerializerMethodField()

    class Meta:
        model = Schedule
        fields = [
            *("id", "name", "kind", "sends", "identities", "period"),
            *("all_cells", "cells", "sectors", "controllers"),
            *("starts_at", "ends_at", "time_zone", "windows", "between"),
            *("state", "warnings", "version"),
        ]

    def get_warnings(self, row: Schedule) -> list[str]:
        return warnings_of(row)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt "windows" would otherwise make an override run day and night.
        if unknown := sorted(set(self.initial_data) - set(self.fields)):
            raise s.ValidationError({unknown[0][:80]: "A schedule has no such field."})
        if self.instance is None and "time_zone" not in attrs:
            attrs["time_zone"] = timezone.get_default_timezone_name()
        return attrs


class OpeningsQuery(s.Serializer):
    since = MomentField(default=timezone.now, help_text="By default now.")
    days = s.IntegerField(min_value=1, max_value=62, default=7)


class OpeningSerializer(s.Serializer):
    opens_at = s.DateTimeField()
    closes_at = s.DateTimeField()


class OpeningsSerializer(s.Serializer):
    results = OpeningSerializer(many=True)
    next = s.URLField(allow_null=True, help_text="Always null.")


class ScheduleViewSet(TrackedViewSet):
    """Regular schedules and temporary overrides. An ambiguous overlap is refused with 409."""

    queryset = Schedule.objects.all()
    serializer_class = ScheduleSerializer

    @extend_schema(request=None, parameters=[IF_VERSION])
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        """Ends a schedule now."""
        row = self.get_object()
        store.end(row, request.user.get_username(), version_asked(request))
        return Response(self.get_serializer(row).data)

    @extend_schema(parameters=[OpeningsQuery], responses=OpeningsSerializer)
    @action(detail=True)
    def openings(self, request: Request, pk: str) -> Response:
        """When it is open, as the calendar shows. Each span is cut to the period asked for."""
        row, query = self.get_object(), OpeningsQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        since, days = query.validated_data["since"], query.validated_data["days"]
        spans = row.timing.spans(since, since + timedelta(days))
        results = [{"opens_at": opens, "closes_at": closes} for opens, closes in spans]
        return Response(OpeningsSerializer({"results": results, "next": None}).data)

    def _write(self, serializer: Any, version: int | None) -> None:
        row, values = serializer.instance, dict(serializer.validated_data)
        if {"cells", "sectors", "controllers"} & set(values):
            kept = [] if "cells" in values else row.cells
            choice = (values.pop(name, ()) for name in ("cells", "sectors", "controllers"))
            row.cells = kept + cell_choice.choose(*choice)
        for name, value in values.items():
            setattr(row, name, value)
        store.save(row, self.request.user.get_username(), version)
