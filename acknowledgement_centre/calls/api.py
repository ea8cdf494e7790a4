from typing import Any

from django.db import Error as DatabaseError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django_filters import rest_framework as filters
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.models import Call, CallEvent, Confirmation
from acknowledgement_centre.calls.serializers import (
    CallEventSerializer,
    CallSerializer,
    ConfirmationSerializer,
    StoredCallEventsSerializer,
)
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.api import DeliveryViewSet

_AN_ID = "[0-9]{1,18}"


class ConfirmationFilter(filters.FilterSet):
    msisdn = filters.CharFilter(method="of_radio")
    call = filters.NumberFilter(method="of_call", decimal_places=0, max_digits=18)

    class Meta:
        model = Confirmation
        fields = ["msisdn", "gc_ref", "call"]

    def of_radio(self, found: QuerySet, name: str, value: str) -> QuerySet:
        return found.filter(msisdn=value.removeprefix("+"))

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
    queryset = CallEvent.objects.select_related("call", "message")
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
        responses=StoredCallEventsSerializer,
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
