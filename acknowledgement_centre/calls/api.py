from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from rest_framework.viewsets import ReadOnlyModelViewSet

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.serializers import CallSerializer, ConfirmationSerializer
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
    filterset_fields = ["gc_ref"]
    ordering = ["-listed_at", "-id"]
    lookup_value_regex = _AN_ID

    def get_object(self) -> Call:
        return get_object_or_404(Call.objects.once_known_as(self.kwargs["pk"]))
