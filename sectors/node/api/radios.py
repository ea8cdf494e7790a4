from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from numbering.api.tracked import PlanningView
from sectors.node import overview
from sectors.node.api.updates import SectorUpdateSerializer
from sectors.node.models import Radio
from sectors.node.views import presentation

_STORED = "msisdn transport located_at lac ci lat lon speed heading track balise method sectors why"


class RadioQuery(serializers.Serializer):
    q = serializers.CharField(
        default="", allow_blank=True, max_length=60, help_text="Part of an MSISDN or a number."
    )
    show = serializers.ChoiceField(list(overview.SHOWS), default="registered")


class RadioSerializer(serializers.ModelSerializer):
    name = serializers.CharField()
    numbers = serializers.ListField(child=serializers.CharField(), help_text="Held now.")
    erec = serializers.BooleanField(help_text="Registered for the eREC service now.")
    stale = serializers.BooleanField(help_text="The position is over five minutes old.")
    method = serializers.CharField()
    transport = serializers.CharField()
    sectors = serializers.CharField(help_text="The list that it should have; empty if unknown.")
    told = serializers.CharField(help_text="The list that it was last sent; empty if none.")
    last_update = SectorUpdateSerializer(allow_null=True)

    class Meta:
        model = Radio
        fields = [*_STORED.split(), "name", "numbers", "erec", "stale", "told", "last_update"]


class RadioViewSet(PlanningView, GenericViewSet):
    """The latest that is known of each radio that has given a position."""

    queryset = Radio.objects.select_related("last_update")
    serializer_class = RadioSerializer
    filter_backends = ()
    lookup_value_regex = "[0-9]{1,15}"
    ordering = ["msisdn"]

    @extend_schema(parameters=[RadioQuery])
    def list(self, request: Request) -> Response:
        query, now = RadioQuery(data=request.query_params), timezone.now()
        query.is_valid(raise_exception=True)
        found = overview.radios(now, query.validated_data["show"], query.validated_data["q"])
        return self.get_paginated_response(_described(self.paginate_queryset(found) or [], now))

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(_described([self.get_object()], timezone.now())[0])


def _described(radios: Sequence[Radio], now: datetime) -> Any:
    rows = [
        {name: getattr(train.radio, name) for name in (*_STORED.split(), "last_update")}
        | {name: getattr(train, name) for name in ("name", "numbers", "stale")}
        | {"erec": train.service is not None, "told": train.sent.sectors if train.sent else ""}
        for train in presentation.trains(radios, now)
    ]
    return RadioSerializer(rows, many=True).data
