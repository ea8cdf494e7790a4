from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.mixins import CreateModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from ac_core.api.fields import ZonedTimeField
from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.alarms import acknowledge, announced_tests
from acknowledgement_centre.calls.call_ids import anchors_of, calls_of
from acknowledgement_centre.calls.models import (
    Alarm,
    AlarmDelivery,
    Announcement,
    Attempt,
    CallEvent,
)

_AN_ID = "[0-9]{1,18}"


class AlarmDeliverySerializer(serializers.ModelSerializer):
    type = serializers.CharField(source="payload.type")

    class Meta:
        model = AlarmDelivery
        fields = ["channel", "type", "attempts", "fault", "delivered_at"]


class AlarmSerializer(serializers.ModelSerializer):
    call = serializers.IntegerField(allow_null=True)
    kind = serializers.CharField(help_text=", ".join(Alarm.Kind.values))
    deliveries = AlarmDeliverySerializer(many=True)

    class Meta:
        model = Alarm
        exclude = ["anchor"]


class AlarmFilter(filters.FilterSet):
    call = filters.NumberFilter(method="of_call", decimal_places=0, max_digits=18)
    cleared = filters.BooleanFilter("cleared_at", "isnull", exclude=True)
    acknowledged = filters.BooleanFilter("acknowledged_at", "isnull", exclude=True)

    class Meta:
        model = Alarm
        fields = ["kind", "msisdn"]

    def of_call(self, found: QuerySet, name: str, value: Any) -> QuerySet:
        return found.filter(anchor__in=anchors_of(list(calls_of([int(value)]).values())))


class AlarmViewSet(ReadOnlyModelViewSet):
    """Alarms about calls, the last raised first."""

    read_permission = roles.WATCH
    write_permission = roles.ANNOTATE
    queryset = Alarm.objects.prefetch_related("deliveries").annotate(
        call=Coalesce(
            Subquery(
                Attempt.objects.filter(message=OuterRef("anchor")).values("confirmation__call")
            ),
            Subquery(CallEvent.objects.filter(message=OuterRef("anchor")).values("call")),
        )
    )
    serializer_class = AlarmSerializer
    filterset_class = AlarmFilter
    lookup_value_regex = _AN_ID

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, pk: str) -> Response:
        """Says that a person has seen the alarm. The first acknowledgement is kept."""
        acknowledge([self.get_object().id], request.user.get_username())
        return Response(self.get_serializer(self.queryset.get(id=pk)).data)


class TestCallSerializer(serializers.ModelSerializer):
    areas = serializers.ListField(
        child=serializers.CharField(), max_length=announced_tests.MOST_AREAS
    )
    starts_at = ZonedTimeField(default=None, help_text="Now, if left out.")
    ends_at = ZonedTimeField()
    reason = serializers.CharField(max_length=announced_tests.LONGEST_REASON)
    state = serializers.SerializerMethodField()

    class Meta:
        model = Announcement
        fields = "__all__"
        read_only_fields = [
            f"{deed}_{part}"
            for deed in ("announced", "cancelled", "withdrawn")
            for part in ("at", "by")
        ]

    def get_state(self, announcement: Announcement) -> str:
        """planned, running, over, cancelled or withdrawn"""
        return announced_tests.state_of(announcement)

    def create(self, validated_data: dict[str, Any]) -> Announcement:
        actor = self.context["request"].user.get_username()
        try:
            return announced_tests.announce(**validated_data, actor=actor)
        except ValidationError as error:
            raise serializers.ValidationError(error.message_dict) from None


class TestCallViewSet(CreateModelMixin, ReadOnlyModelViewSet):
    """Announced test calls, the last announced first. None can be edited or deleted."""

    read_permission = roles.WATCH
    write_permission = roles.ANNOTATE
    queryset = Announcement.objects.all()
    serializer_class = TestCallSerializer
    lookup_value_regex = _AN_ID

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Calls from now on are real. Those before stay tests."""
        announced_tests.cancel(test := self.get_object(), request.user.get_username())
        return Response(self.get_serializer(test).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """None of its calls counts as a test any more."""
        announced_tests.withdraw(test := self.get_object(), request.user.get_username())
        return Response(self.get_serializer(test).data)
