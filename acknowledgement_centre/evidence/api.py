"""Everything under `/api/v1/evidence/`."""

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.evidence import downloads
from acknowledgement_centre.evidence.chain import state
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class KeyChangeSerializer(serializers.Serializer):
    seal = serializers.IntegerField(source="number")
    sealed_at = serializers.DateTimeField(source="time")
    key = serializers.CharField()


class ChainSerializer(serializers.Serializer):
    problem = serializers.CharField(help_text="Why sealing has stopped or is behind, or empty.")
    seals = serializers.IntegerField()
    sealed = serializers.IntegerField()
    removed = serializers.IntegerField(help_text="Of those sealed: archived and removed.")
    unsealed = serializers.IntegerField(allow_null=True)
    sealed_at = serializers.DateTimeField(allow_null=True)
    key = serializers.CharField()
    key_changes = KeyChangeSerializer(many=True)


class AccessSerializer(serializers.ModelSerializer):
    class Meta:
        model = Access
        fields = ["id", "at", "actor", "action", "subject"]


class _EvidenceView(APIView):
    read_permission = roles.ANALYSE

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, EvidenceError):
            return Response({"detail": str(exc)}, status=409)
        return super().handle_exception(exc)


class ChainView(_EvidenceView):
    @extend_schema(responses=ChainSerializer)
    def get(self, request: Request) -> Response:
        """The end of the chain. Only `verify_evidence` checks all of it."""
        return Response(ChainSerializer(state.current()).data)


class SealView(_EvidenceView):
    @extend_schema(responses={200: OpenApiTypes.OBJECT, 409: None})
    def get(self, request: Request) -> HttpResponse:
        """The latest seal, for `verify_evidence --seal`."""
        return downloads.latest_seal(request)


class PublicKeyView(_EvidenceView):
    @extend_schema(responses={(200, "application/x-pem-file"): OpenApiTypes.STR, 409: None})
    def get(self, request: Request) -> HttpResponse:
        """The present and the earlier public keys."""
        return downloads.public_keys()


class AccessLogView(ListAPIView):
    """Who read or exported evidence, the latest first."""

    read_permission = roles.ANALYSE
    queryset = Access.objects.all()
    serializer_class = AccessSerializer
    filterset_fields = ["actor", "action"]


urlpatterns = [
    path("", ChainView.as_view(), name="evidence"),
    path("seal/", SealView.as_view(), name="evidence-seal"),
    path("public-key/", PublicKeyView.as_view(), name="evidence-public-key"),
    path("access-log/", AccessLogView.as_view(), name="evidence-access-log"),
]
