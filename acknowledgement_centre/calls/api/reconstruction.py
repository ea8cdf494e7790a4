from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import (
    Presence,
    Standing,
    Verdict,
    reconstruct,
    replay_map,
)

_NULL: dict[str, Any] = {"allow_null": True}


class EventTimeSerializer(serializers.Serializer):
    """When something happened. A bound is null where the evidence gives none."""

    at = serializers.DateTimeField()
    earliest = serializers.DateTimeField(**_NULL)
    latest = serializers.DateTimeField(**_NULL)
    reported = serializers.BooleanField(help_text="By the switch. Otherwise it is an estimate.")


class TrainEvidenceSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    estimated = serializers.BooleanField()
    received_at = serializers.DateTimeField(**_NULL)
    kind = serializers.CharField()
    text = serializers.CharField()


class TrainPositionSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    received_at = serializers.DateTimeField()
    lat = serializers.FloatField(**_NULL)
    lon = serializers.FloatField(**_NULL)
    cell = serializers.CharField()
    cell_reported = serializers.BooleanField()
    track = serializers.CharField()
    sectors = serializers.ListField(child=serializers.IntegerField())
    inside = serializers.BooleanField(**_NULL)


class JudgedTrainSerializer(serializers.Serializer):
    msisdn = serializers.CharField(help_text="Empty for a train with no known radio.")
    train_number = serializers.CharField()
    key = serializers.CharField(help_text="The same for all radios of one train.")
    leads = serializers.BooleanField(help_text="Its verdict decides how its train stands.")
    driver = serializers.BooleanField()
    fnr = serializers.CharField(source="number")
    name = serializers.CharField()
    shunter = serializers.BooleanField()
    initiator = serializers.BooleanField()
    presence = serializers.ChoiceField([each.value for each in Presence])
    expected = serializers.BooleanField()
    near_edge = serializers.BooleanField()
    outside = serializers.BooleanField(help_text="It confirmed from outside the area.")
    other_kind = serializers.BooleanField(help_text="In the area, but the call was not for it.")
    verdict = serializers.ChoiceField([each.value for each in Verdict])
    reason = serializers.CharField()
    should_have_stopped = serializers.BooleanField(help_text="And yet it stayed out.")
    overdue = serializers.BooleanField(help_text="Silent, 45 s or more after the end.")
    ring = serializers.CharField(help_text="The number that reaches it.")
    approaching = serializers.BooleanField(help_text="It runs towards the area of a running call.")
    distance = serializers.FloatField(**_NULL, help_text="Metres from the caller, or the area.")
    left_by = serializers.CharField(help_text="hand, radio or power; else empty.")
    joined_at = EventTimeSerializer(**_NULL)
    left_at = EventTimeSerializer(**_NULL)
    declined_at = EventTimeSerializer(**_NULL)
    arrived_at = serializers.DateTimeField(**_NULL)
    confirmations = serializers.ListField(
        child=serializers.IntegerField(), source="confirmation_ids"
    )
    origins = serializers.ListField(child=serializers.CharField())
    evidence = TrainEvidenceSerializer(many=True)
    positions = TrainPositionSerializer(many=True)


class ConsistSerializer(serializers.Serializer):
    key = serializers.CharField(source="lead.key", help_text="That of its entries in `trains`.")
    name = serializers.CharField()
    train_number = serializers.CharField()
    standing = serializers.ChoiceField([each.value for each in Standing])


class TrainTallySerializer(serializers.Serializer):
    """Of trains, not of radios."""

    warned = serializers.IntegerField()
    no_confirmation = serializers.IntegerField()
    stayed_out = serializers.IntegerField(help_text="Although they should have stopped.")
    cannot_tell = serializers.IntegerField()
    spared = serializers.IntegerField()


class ReconstructionSerializer(serializers.Serializer):
    call = serializers.IntegerField(source="call.id")
    running = serializers.BooleanField(source="window.running")
    start = EventTimeSerializer(source="window.start")
    end = EventTimeSerializer(source="window.end", help_text="Now, while the call is running.")
    area = serializers.DictField(**_NULL, help_text="As it was when the call started.")
    plan = serializers.IntegerField(source="plan.pk", **_NULL)
    sector = serializers.IntegerField(source="sector.identity", **_NULL)
    summary = serializers.CharField()
    expected_known = serializers.BooleanField()
    unknown_why = serializers.CharField()
    wrong_sector = serializers.CharField(help_text="Set if the caller was in another sector.")
    assumption = serializers.CharField(help_text="Set if plan and area are only assumed.")
    tally = TrainTallySerializer()
    consists = ConsistSerializer(many=True, help_text="One entry for each train.")
    trains = JudgedTrainSerializer(many=True, help_text="One entry for each radio.")


class ReconstructionView(APIView):
    read_permission = roles.WATCH

    @extend_schema(responses=ReconstructionSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Who was expected in a call, and each radio's verdict with its evidence."""
        call = get_object_or_404(Call.objects.once_known_as(pk))
        return Response(ReconstructionSerializer(reconstruct([call])[0]).data)


class ReplayView(APIView):
    read_permission = roles.WATCH

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """What the call's map draws: cells, broadcasts and paths, in seconds from its start."""
        call = get_object_or_404(Call.objects.once_known_as(pk))
        return Response(replay_map.draw(reconstruct([call])[0]))
