from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from ac_core.api.fields import MomentField
from numbering.api.tracked import PlanningView, parameter
from sectors.broadcast.scheduling import preview
from sectors.plan import in_force


class CellSendingSerializer(s.Serializer):
    cell = s.CharField()
    name = s.CharField()
    controller = s.CharField(allow_null=True)
    digits = s.CharField(allow_null=True, help_text="Nine, as on the air. Null for no page.")
    identities = s.ListField(child=s.IntegerField())
    period = s.IntegerField(allow_null=True)
    seconds = s.FloatField(allow_null=True)
    load_percent = s.FloatField()
    by = s.CharField(help_text="The plan or the schedule that decides.")
    missing = s.ListField(child=s.IntegerField(), help_text="The plan's identities not sent.")


class ChannelLoadSerializer(s.Serializer):
    period = s.IntegerField()
    seconds = s.FloatField()
    load_percent = s.FloatField()
    cells = s.IntegerField()


class BroadcastPreviewSerializer(s.Serializer):
    at = s.DateTimeField()
    plan = s.IntegerField(allow_null=True)
    load = ChannelLoadSerializer(many=True)
    cells = CellSendingSerializer(many=True)


class PreviewView(PlanningView):
    """What each of our cells should send at one moment. It is not what a BSC confirmed."""

    @extend_schema(
        parameters=[OpenApiParameter("at", str, description="With its offset. By default now.")],
        responses=BroadcastPreviewSerializer,
    )
    def get(self, request: Request) -> Response:
        at = parameter(request, "at", MomentField()) or timezone.now()
        cells, plan = preview.sendings_at(at), in_force.recorded_plan_at(at)
        answer = {"at": at, "plan": plan and plan.pk, "load": preview.loads_of(cells)}
        return Response(BroadcastPreviewSerializer(answer | {"cells": cells}).data)
