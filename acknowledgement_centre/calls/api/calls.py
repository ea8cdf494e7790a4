from collections.abc import Sequence
from typing import Any

from django.db import Error as DatabaseError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django_filters import rest_framework as filters
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls import call_events, wording
from acknowledgement_centre.calls.correlation.legs import Ending
from acknowledgement_centre.calls.correlation.spans import LEG
from acknowledgement_centre.calls.dispatcher_legs import legs_of
from acknowledgement_centre.calls.interpreter.callers import respelled
from acknowledgement_centre.calls.models import Call, CallEvent, Confirmation
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.api.deliveries import DeliveryViewSet
from numbering.naming import load_names

_TIME = serializers.DateTimeField()


class _NamedTogether(serializers.ListSerializer):
    def to_representation(self, data: Any) -> Any:
        rows, child = list(data), self.child
        assert isinstance(child, _InWords)
        child.add_words(rows)
        return super().to_representation(rows)


class _InWords(serializers.ModelSerializer):
    # Gives each row its `words`, with the same few queries for one row as for a page of them.

    kind = serializers.CharField(source="words.call.kind", help_text="Such as “Train emergency”.")
    area_name = serializers.CharField(
        source="words.call.area_then.name",
        allow_null=True,
        help_text="As it was when the call started. Null if no area was recorded then.",
    )
    priority = serializers.SerializerMethodField()

    def add_words(self, rows: Sequence[Any]) -> None:
        raise NotImplementedError

    def get_priority(self, row: Any) -> str:
        return wording.priority(row.pl_call)

    def to_representation(self, instance: Any) -> Any:
        if not hasattr(instance, "words"):
            self.add_words([instance])
        return super().to_representation(instance)


class ConfirmationSerializer(_InWords):
    attempts = serializers.IntegerField(source="attempt_count")
    stayed_out = serializers.BooleanField(
        help_text="A receiver that decided not to join, or that reports no decision and T_DUR 0."
    )
    placement_doubtful = serializers.BooleanField(help_text="It may well be of another call.")
    name = serializers.CharField(source="words.radio.name", help_text="`fnr` in words.")

    class Meta:
        model = Confirmation
        list_serializer_class = _NamedTogether
        fields = [
            *("id", "call", "msisdn", "role", "t_dur", "t_rel", "pl_call", "cause", "gc_ref"),
            *("fnr", "erec_sect_id", "erec_u_meth", "erec_v_stat", "erec_join", "erec_provisional"),
            *("latitude", "longitude", "received_at", "started_at", "ended_at", "doubts"),
            *("attempts", "name", "kind", "area_name", "priority", "origin"),
            *("stayed_out", "placement_doubtful"),
        ]

    def add_words(self, rows: Sequence[Any]) -> None:
        names = load_names()
        found = Call.objects.select_related("initiator").in_bulk({row.call_id for row in rows})
        calls = []
        for row in rows:
            # Late evidence may have merged the call away since the row was read.
            own = Call(gc_ref=row.gc_ref, started_at=row.started_at)
            calls.append(found.get(row.call_id, own))
        named = zip(wording.name_radios(rows, names), wording.name_calls(calls, names), strict=True)
        for row, (radio, call) in zip(rows, named, strict=True):
            row.words = {"radio": radio, "call": call}


class InitiatorSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="words.name", help_text="`fnr` in words.")

    class Meta:
        model = Confirmation
        fields = ["id", "msisdn", "fnr", "name"]


class LegSerializer(serializers.Serializer):
    """One dispatcher's part in a call, from mirrored signalling. A time not seen is null."""

    dispatcher = serializers.CharField(help_text="The number or name in the SIP address.")
    dialled = serializers.BooleanField(help_text="The dispatcher called in, and was not rung.")
    began_at = serializers.DateTimeField(allow_null=True, help_text="When it rang, or dialled.")
    answered = serializers.BooleanField()
    answered_at = serializers.DateTimeField(allow_null=True)
    ended_at = serializers.DateTimeField(allow_null=True)
    ending = serializers.ChoiceField(
        [ending.value for ending in Ending],
        allow_null=True,
        help_text="Only `released`, the switch's normal BYE, can show the end of the call.",
    )
    status = serializers.IntegerField(allow_null=True, help_text="The SIP status of a refusal.")
    messages = serializers.ListField(child=serializers.IntegerField(), help_text="Their ids.")


class CallSerializer(_InWords):
    """A start or an end that the switch did not report is estimated from the confirmations."""

    ended_at = serializers.SerializerMethodField(help_text="Null only while the call is running.")
    initiator = InitiatorSerializer(allow_null=True)
    legs = serializers.SerializerMethodField()
    confirmations = serializers.IntegerField(source="confirmation_count")
    declined = serializers.IntegerField(source="declined_count")
    emergency = serializers.BooleanField(source="words.call.emergency")
    area = serializers.IntegerField(
        source="words.call.area_then.id",
        allow_null=True,
        help_text="The id of the group call area that had this number when the call started.",
    )

    class Meta:
        model = Call
        list_serializer_class = _NamedTogether
        fields = [
            *("id", "gc_ref", "started_at", "ended_at", "times_trusted", "pl_call", "initiator"),
            *("confirmations", "declined", "last_received_at"),
            *("kind", "emergency", "priority", "area", "area_name"),
            *("running", "start_reported", "end_reported", "legs"),
        ]

    @extend_schema_field(LegSerializer(many=True))
    def get_legs(self, row: Call) -> Any:
        return LegSerializer(legs_of(row), many=True).data if row.legs else []

    @extend_schema_field(serializers.DateTimeField(allow_null=True))
    def get_ended_at(self, row: Call) -> Any:
        return None if row.running else _TIME.to_representation(row.ended_at)

    def add_words(self, rows: Sequence[Any]) -> None:
        for row, named in zip(rows, wording.name_calls(rows), strict=True):
            row.words = {"call": named}
            if row.initiator:
                row.initiator.words = named.initiator


class CallEventSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(source="message_id")
    event = serializers.ChoiceField(["start", "end"])
    gc_ref = serializers.CharField(source="call.gc_ref")
    received_at = serializers.DateTimeField(source="message.received_at")

    class Meta:
        model = CallEvent
        fields = [
            *("id", "call", "event", "gc_ref", "at", "received_at"),
            *("msisdn", "fnr", "pl_call", "switch_call_id"),
        ]


class StoredCallEventsSerializer(serializers.Serializer):
    stored = serializers.IntegerField(help_text="How many call events are now safely stored.")


_AN_ID = "[0-9]{1,18}"


class ConfirmationFilter(filters.FilterSet):
    msisdn = filters.CharFilter(method="of_radio")
    call = filters.NumberFilter(method="of_call", decimal_places=0, max_digits=18)

    class Meta:
        model = Confirmation
        fields = ["msisdn", "gc_ref", "call"]

    def of_radio(self, found: QuerySet, name: str, value: str) -> QuerySet:
        digits = value.removeprefix("+")
        return found.filter(msisdn__in={digits, respelled(digits)})

    def of_call(self, found: QuerySet, name: str, value: Any) -> QuerySet:
        return found.filter(call__in=Call.objects.once_known_as(int(value)))


class ConfirmationViewSet(DeliveryViewSet, ReadOnlyModelViewSet):
    """Confirmations, the last stored first. A radio's retries are one confirmation."""

    read_permission = roles.WATCH
    queryset = Confirmation.objects.all()
    serializer_class = ConfirmationSerializer
    filterset_class = ConfirmationFilter
    lookup_value_regex = _AN_ID

    def get_object(self) -> Confirmation:
        return get_object_or_404(Confirmation, attempts__message=self.kwargs["pk"])


class CallViewSet(ReadOnlyModelViewSet):
    """Calls, the last started first. An id that was merged away gives the call that took over."""

    read_permission = roles.WATCH
    queryset = Call.objects.select_related("initiator")
    serializer_class = CallSerializer
    filterset_fields = ["gc_ref", "running"]
    ordering = ["-listed_at", "-id"]
    lookup_value_regex = _AN_ID

    def get_object(self) -> Call:
        return get_object_or_404(Call.objects.once_known_as(self.kwargs["pk"]))


class CallEventFilter(filters.FilterSet):
    gc_ref = filters.CharFilter("call__gc_ref")
    call = filters.NumberFilter(method="of_call", decimal_places=0, max_digits=18)

    def of_call(self, found: QuerySet, name: str, value: Any) -> QuerySet:
        return found.filter(call__in=Call.objects.once_known_as(int(value)))


class CallEventViewSet(ReadOnlyModelViewSet):
    """Starts and ends of calls as the switch reported them, the last stored first."""

    read_permission = roles.WATCH
    write_permission = roles.DELIVER
    queryset = CallEvent.objects.exclude(event=LEG).select_related("call", "message")
    serializer_class = CallEventSerializer
    filterset_class = CallEventFilter
    ordering = ["-message_id"]
    lookup_value_regex = _AN_ID

    @extend_schema(
        request=PolymorphicProxySerializer(
            "CallReports",
            [call_events.CallReportSerializer, call_events.CallReportSerializer(many=True)],
            resource_type_field_name=None,
            many=False,
        ),
        responses={200: StoredCallEventsSerializer},
    )
    def create(self, request: Request) -> Response:
        """Stores one call event, or a list of them: all or none."""
        peer = request.user.get_username()
        arrivals = call_events.arrivals_from(request.data, peer, timezone.now())
        intake.store(arrivals)
        return Response({"stored": len(arrivals)})

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, DatabaseError) and self.request.method == "POST":
            answer = {"detail": "The centre cannot store now. Try again."}
            return Response(answer, status=503, headers={"Retry-After": "5"})
        return super().handle_exception(exc)
