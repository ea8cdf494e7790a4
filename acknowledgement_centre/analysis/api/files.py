"""The API of imports, of the neighbour's file, and of recorders."""

from typing import Any

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.forms.exchange import ExchangeForm
from acknowledgement_centre.analysis.imports.confirmations import CONFIRMATIONS
from acknowledgement_centre.analysis.recorder import comparison
from acknowledgement_centre.analysis.recorder.importing import RECORDER
from acknowledgement_centre.evidence import access_log
from tabular.export import FORMATS
from tabular.importing.api import TABLE_FILES, DownloadView, ImportView, import_schema


class _ForAnalysts:
    read_permission = write_permission = roles.ANALYSE


@import_schema(CONFIRMATIONS)
class ConfirmationImportView(_ForAnalysts, ImportView):
    importer = CONFIRMATIONS


@import_schema(RECORDER)
class RecorderImportView(_ForAnalysts, ImportView):
    importer = RECORDER


class ExchangeView(_ForAnalysts, DownloadView):
    @extend_schema(
        summary="Export what we received in the areas shared with a neighbour",
        parameters=[
            OpenApiParameter("neighbour", required=True, description="Its MCC-MNC."),
            OpenApiParameter("first_day", OpenApiTypes.DATE, required=True),
            OpenApiParameter("last_day", OpenApiTypes.DATE, required=True),
            OpenApiParameter("format", enum=FORMATS, default="csv"),
        ],
        responses=TABLE_FILES,
    )
    def get(self, request: Request) -> HttpResponseBase:
        form = ExchangeForm(request.query_params)
        if not form.is_valid():
            raise ValidationError({name: list(map(str, e)) for name, e in form.errors.items()})
        return form.download(request.user.get_username())


class RecordedCallSerializer(serializers.Serializer[Any]):
    started_at = serializers.DateTimeField(help_text="By the recorder's clock.")
    entries = serializers.DictField(source="fields", help_text="The fields of entries 1 to 3.")
    messages = serializers.ListField(source="sources", child=serializers.IntegerField())


class ReceivedCallSerializer(serializers.Serializer[Any]):
    confirmation = serializers.IntegerField(source="id")
    call = serializers.IntegerField(source="call_id")
    gc_ref = serializers.CharField()
    started_at = serializers.DateTimeField()
    attempts = serializers.IntegerField(source="attempt_count")
    origin = serializers.CharField()


class RecorderDifferenceSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    recorded = serializers.JSONField()
    received = serializers.JSONField()


class RecorderLineSerializer(serializers.Serializer[Any]):
    result = serializers.CharField(help_text=", ".join(comparison.Result.values))
    recorded = RecordedCallSerializer(allow_null=True)
    received = ReceivedCallSerializer(allow_null=True)
    differences = RecorderDifferenceSerializer(many=True)
    clock_offset = serializers.FloatField(allow_null=True)


class RecorderComparisonSerializer(serializers.Serializer[Any]):
    radio = serializers.CharField()
    clock_offset = serializers.FloatField(
        allow_null=True, help_text="Seconds by which the recorder is ahead; an estimate."
    )
    counts = serializers.DictField(child=serializers.IntegerField())
    lines = RecorderLineSerializer(many=True)


class RecordedRadioSerializer(serializers.Serializer[Any]):
    radio = serializers.CharField(help_text="Its MSISDN, or else its functional number.")
    has_msisdn = serializers.BooleanField()
    calls = serializers.IntegerField()
    first = serializers.DateTimeField()
    last = serializers.DateTimeField()


class RecordedRadiosSerializer(serializers.Serializer[Any]):
    results = RecordedRadioSerializer(many=True)
    next = serializers.URLField(allow_null=True, help_text="Always null.")


class RecordersView(_ForAnalysts, APIView):
    @extend_schema(operation_id="v1_recorders_list", responses=RecordedRadiosSerializer)
    def get(self, request: Request) -> Response:
        """The radios whose recorder was imported, the one with the latest call first."""
        found = {"results": comparison.radios(), "next": None}
        return Response(RecordedRadiosSerializer(found).data)


class RecorderView(_ForAnalysts, APIView):
    @extend_schema(
        summary="Compare a radio's recorder with what the centre received",
        responses=RecorderComparisonSerializer,
    )
    def get(self, request: Request, radio: str) -> Response:
        if not (found := comparison.compare(radio)):
            raise NotFound("No recorder of this radio was imported.")
        access_log.record(request, "read", f"recorder of {radio}")
        return Response(RecorderComparisonSerializer(found).data)


urlpatterns = [
    path("confirmations/import/", ConfirmationImportView.as_view(), name="confirmations-import"),
    path("confirmations/exchange/", ExchangeView.as_view(), name="confirmations-exchange"),
    path("recorders/", RecordersView.as_view(), name="recorders"),
    path("recorders/import/", RecorderImportView.as_view(), name="recorders-import"),
    path("recorders/<slug:radio>/", RecorderView.as_view(), name="recorder"),
]
