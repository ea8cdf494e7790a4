"""The plan check, AMNIs and reserved numbers."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from numbering import whole_check
from numbering.api.networks import NetworkField
from numbering.api.tracked import PlanningView, TrackedSerializer, TrackedViewSet, parameter
from numbering.areas import store
from numbering.international import amni
from numbering.international.check import RULES
from numbering.models import Reservation


class PlanFindingSerializer(serializers.Serializer):
    code = serializers.CharField()
    severity = serializers.CharField(help_text="error or warning.")
    message = serializers.CharField()
    number = serializers.CharField(help_text="Empty unless it is about one area's numbering.")
    area = serializers.IntegerField(allow_null=True)


class PlanCheckSerializer(serializers.Serializer):
    results = PlanFindingSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class PlanCheckView(PlanningView):
    @extend_schema(
        parameters=[
            OpenApiParameter("code", str),
            OpenApiParameter("page_size", int),
            OpenApiParameter("offset", int),
        ],
        responses=PlanCheckSerializer,
    )
    def get(self, request: Request) -> Response:
        """Errors and warnings in the numbering and the draft as they are now, gravest first."""
        findings = [f for f in whole_check.findings(store.load()) if f.severity != "note"]
        codes = [*RULES, *sorted(whole_check.further_codes)]
        code = parameter(request, "code", serializers.ChoiceField(codes))
        size = parameter(request, "page_size", serializers.IntegerField(min_value=1)) or 100
        start = parameter(request, "offset", serializers.IntegerField(min_value=0)) or 0
        findings = [finding for finding in findings if code in (None, finding.code)]
        end = start + min(size, 1000)
        following = replace_query_param(request.build_absolute_uri(), "offset", end)
        page = {"results": findings[start:end], "next": following if findings[end:] else None}
        return Response(PlanCheckSerializer(page).data)


class AmniAssignmentSerializer(serializers.Serializer):
    network = NetworkField()
    name = serializers.CharField(source="network.name")
    amni = serializers.IntegerField(source="network.amni", allow_null=True)
    proposed = serializers.IntegerField(allow_null=True)
    areas = serializers.IntegerField(help_text="Shared areas numbered under its present AMNI.")


class AmniProposalSerializer(serializers.Serializer):
    token = serializers.CharField()
    problem = serializers.CharField(read_only=True, help_text="Why there is no proposal, or empty.")
    minimal = serializers.BooleanField(read_only=True)
    assignments = AmniAssignmentSerializer(many=True, read_only=True)


class AmniProposalView(PlanningView):
    serializer_class = AmniProposalSerializer

    def get(self, request: Request) -> Response:
        """AMNIs that do not clash, keeping those in use where possible."""
        return Response(AmniProposalSerializer(amni.propose()).data)

    def post(self, request: Request) -> Response:
        """Applies the proposal with this token, or answers 409 if it is out of date."""
        asked = AmniProposalSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        applied = amni.apply(asked.validated_data["token"], request.user.get_username())
        return Response(AmniProposalSerializer(applied).data)


class ReservationSerializer(TrackedSerializer):
    network = NetworkField()

    class Meta:
        model = Reservation
        fields = ["id", "version", "network", "first", "last", "note"]


class ReservationViewSet(TrackedViewSet):
    queryset = Reservation.objects.select_related("network")
    serializer_class = ReservationSerializer
