from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.api.networks import NetworkField
from numbering.api.tracked import PlanningView, TrackedSerializer, TrackedViewSet
from numbering.borders import assessment, coverage
from numbering.models import Crossing


class CoverageStepSerializer(serializers.Serializer):
    name = serializers.CharField()
    seconds = serializers.IntegerField()


class CoverageNeedSerializer(serializers.Serializer):
    service = serializers.CharField(help_text="voice, etcs or handover.")
    clause = serializers.CharField(help_text="Of UIC O-8300.")
    steps = CoverageStepSerializer(many=True)
    seconds = serializers.IntegerField(help_text="For one direction.")
    metres = serializers.IntegerField(help_text="On each side of the border.")
    total_metres = serializers.IntegerField()


class CrossingWarningSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class CrossingSerializer(TrackedSerializer):
    network_a = NetworkField()
    network_b = NetworkField()
    coverage = serializers.SerializerMethodField()
    required_overlap = serializers.SerializerMethodField(help_text="Metres on each side.")
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Crossing
        fields = ["id", "version", "name", "network_a", "network_b", "line_speed", "etcs_mode"]
        fields += ["voice_margin", "second_registration", "safe_connection", "overlap_a"]
        fields += ["overlap_b", "areas", "coverage", "required_overlap", "warnings"]

    @extend_schema_field(CoverageNeedSerializer(many=True))
    def get_coverage(self, crossing: Crossing) -> Any:
        return CoverageNeedSerializer(assessment.needs(crossing), many=True).data

    def get_required_overlap(self, crossing: Crossing) -> int:
        return assessment.deciding(crossing).metres

    @extend_schema_field(CrossingWarningSerializer(many=True))
    def get_warnings(self, crossing: Crossing) -> Any:
        return CrossingWarningSerializer(assessment.concerns(crossing), many=True).data


class CrossingViewSet(TrackedViewSet):
    queryset = assessment.crossings()
    serializer_class = CrossingSerializer


class CoverageQuerySerializer(serializers.Serializer):
    line_speed = serializers.IntegerField(min_value=1, max_value=coverage.MAX_SPEED)
    voice_margin = serializers.BooleanField(default=False)
    second_registration = serializers.BooleanField(default=False)
    safe_connection = serializers.IntegerField(
        default=0, min_value=0, max_value=coverage.MAX_SAFE_CONNECTION
    )


class CoverageSerializer(serializers.Serializer):
    coverage = CoverageNeedSerializer(many=True)


class CoverageView(PlanningView):
    @extend_schema(parameters=[CoverageQuerySerializer], responses=CoverageSerializer)
    def get(self, request: Request) -> Response:
        """The double coverage that a line speed in km/h needs."""
        query = CoverageQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        needs = coverage.needs(query.validated_data.pop("line_speed"), **query.validated_data)
        return Response(CoverageSerializer({"coverage": needs}).data)
