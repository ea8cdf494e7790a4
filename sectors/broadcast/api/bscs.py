from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from numbering.api.tracked import (
    AN_ID,
    IF_VERSION,
    VERSION_HELP,
    PlanningView,
    parameter,
    version_asked,
    version_read,
)
from sectors.broadcast import bsc_deletion, bsc_settings, current_state
from sectors.broadcast.models import Link

_GONE = OpenApiParameter(
    "gone_for_good", bool, description="States that a BSC out of reach broadcasts nothing any more."
)


class LinkStatusSerializer(serializers.Serializer):
    connected = serializers.BooleanField()
    since = serializers.DateTimeField(allow_null=True, help_text="Of the connection, or its loss.")
    fault = serializers.CharField(help_text="Why it is down.")
    peer = serializers.CharField()


class BscSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=80)
    cells = serializers.IntegerField(read_only=True, help_text="How many it has.")
    status = LinkStatusSerializer(read_only=True)
    version = serializers.IntegerField(required=False, help_text=VERSION_HELP)

    class Meta:
        model = Link
        fields = ["id", "name", *bsc_settings.FIELDS, "simulated", "cells", "status", "version"]
        validators: list[Any] = []  # the model's constraints give clearer messages
        extra_kwargs: dict[str, Any] = {"address": {"validators": []}}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        link = bsc_settings.link_of(instance)
        values = {name: getattr(link, name) for name in (*bsc_settings.FIELDS, "simulated")}
        values |= {"id": instance.pk, "name": instance.name, "cells": instance.cell_count}
        values["status"] = current_state.reach_of(instance)
        values["version"] = bsc_settings.version_of(instance)
        return super().to_representation(values)


class _BscFilter(filters.FilterSet):
    name = filters.CharFilter(lookup_expr="iexact")


class BscViewSet(
    PlanningView,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.CreateModelMixin,
    mixins.UpdateModelMixin,
    GenericViewSet,
):
    """Base station controllers (BSCs), each with its link's settings and status."""

    queryset = bsc_settings.bscs()
    serializer_class = BscSerializer
    filterset_class = _BscFilter
    lookup_value_regex = AN_ID
    ordering = ["id"]

    def perform_create(self, serializer: Any) -> None:
        actor = self.request.user.get_username()
        serializer.instance = bsc_settings.save(None, serializer.validated_data, actor, None)

    def perform_update(self, serializer: Any) -> None:
        values, actor = serializer.validated_data, self.request.user.get_username()
        version = version_read(values)
        serializer.instance = bsc_settings.save(serializer.instance.pk, values, actor, version)

    @extend_schema(parameters=[IF_VERSION, _GONE])
    def destroy(self, request: Request, pk: str) -> Response:
        """409 while it has cells, or may still be broadcasting our pages."""
        gone = bool(parameter(request, _GONE.name, serializers.BooleanField()))
        actor = request.user.get_username()
        bsc_deletion.delete(self.get_object().pk, actor, version_asked(request), gone)
        return Response(status=204)
