from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from ac_core.api.conventions import Pages, cleaned
from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.forms import ShiftForm
from acknowledgement_centre.calls.views import shift_log
from tabular.export import FORMATS
from tabular.importing.api import TABLE_FILES, DownloadView

_PERIOD = [
    OpenApiParameter("since", OpenApiTypes.DATETIME, description="By default 12 hours earlier."),
    OpenApiParameter("until", OpenApiTypes.DATETIME, description="By default now."),
]


class ShiftEntrySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    estimated = serializers.BooleanField(help_text="The time is an estimate.")
    what = serializers.CharField(source="kind")
    call = serializers.IntegerField(source="named.call.id", allow_null=True)
    kind = serializers.CharField(source="named.kind", allow_null=True)
    area = serializers.CharField(source="named.area", allow_null=True)
    test = serializers.BooleanField()
    text = serializers.CharField()
    author = serializers.CharField()


class ShiftLogSerializer(serializers.Serializer):
    results = ShiftEntrySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class ShiftLogView(APIView):
    read_permission = roles.WATCH

    @extend_schema(
        parameters=[*_PERIOD, OpenApiParameter("page", int), OpenApiParameter("page_size", int)],
        responses=ShiftLogSerializer,
    )
    def get(self, request: Request) -> Response:
        """Calls, alarms, acknowledgements and notes of at most 31 days, the latest first."""
        asked = cleaned(ShiftForm(request.query_params))
        page, size = asked["page"] or 1, Pages().get_page_size(request) or Pages.page_size
        entries, more = shift_log.page_of(asked["since"], asked["until"], page, size)
        url: Any = request.build_absolute_uri()
        # With its end fixed, new entries do not shift the pages.
        url = replace_query_param(url, "until", asked["until"].isoformat())
        following = replace_query_param(url, "page", page + 1) if more else None
        return Response(ShiftLogSerializer({"results": entries, "next": following}).data)


class ShiftLogExportView(DownloadView):
    read_permission = roles.WATCH

    @extend_schema(
        summary="Export the shift log",
        parameters=[*_PERIOD, OpenApiParameter("format", enum=FORMATS, default="csv")],
        responses=TABLE_FILES,
    )
    def get(self, request: Request) -> HttpResponseBase:
        asked = cleaned(ShiftForm(request.query_params))
        return shift_log.download(request, asked["since"], asked["until"], asked["format"] or "csv")
