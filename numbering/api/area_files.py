from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.exceptions import ParseError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from numbering.access import READ_PLAN, PlanningAccess
from numbering.areas.files import exporter, register
from numbering.areas.files.importer import AREAS
from numbering.areas.files.neighbour_comparison import CompareOptions, compare
from tabular import Refused
from tabular.export import FORMATS
from tabular.importing.api import (
    TABLE_FILES,
    DownloadView,
    ImportProblemSerializer,
    ImportView,
    import_schema,
    upload_fields,
    uploaded,
)


@import_schema(AREAS)
class AreaImportView(PlanningAccess, ImportView):
    importer = AREAS


class AreaExportView(PlanningAccess, DownloadView):
    @extend_schema(
        summary="Export group call areas",
        parameters=[
            OpenApiParameter("format", enum=FORMATS, default="csv"),
            OpenApiParameter(
                "shared_with", description="Only our border areas with this network, or `any`."
            ),
        ],
        responses=TABLE_FILES,
    )
    def get(self, request: Request) -> HttpResponseBase:
        query = request.query_params
        try:
            return exporter.download(query.get("format", "csv"), query.get("shared_with", ""))
        except ValueError as error:
            raise ParseError(str(error)) from None


class RegisterExportView(PlanningAccess, DownloadView):
    @extend_schema(
        summary="Export the group call register's table",
        parameters=[
            OpenApiParameter("format", enum=FORMATS, default="csv"),
            OpenApiParameter("msc", description="A name or an id. By default each of our MSCs."),
        ],
        responses=TABLE_FILES,
    )
    def get(self, request: Request) -> HttpResponseBase:
        query = request.query_params
        try:
            return register.download(query.get("format", "csv"), query.get("msc", ""))
        except ValueError as error:
            raise ParseError(str(error)) from None


class AreaMismatchSerializer(serializers.Serializer[Any]):
    number = serializers.CharField()
    name = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    kind = serializers.CharField()
    subject = serializers.CharField()
    ours = serializers.CharField()
    theirs = serializers.CharField()


class AreaComparisonSerializer(serializers.Serializer[Any]):
    neighbour = serializers.CharField()
    agreeing = serializers.ListField(child=serializers.CharField())
    differences = AreaMismatchSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class AreaCompareView(APIView):
    write_permission = READ_PLAN  # a POST, but it only reads
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Compare a neighbour's file with our border areas",
        request=inline_serializer("AreaCompare", upload_fields(CompareOptions)),
        responses=AreaComparisonSerializer,
    )
    def post(self, request: Request) -> Response:
        options, _ = uploaded(request, CompareOptions)
        try:
            return Response(AreaComparisonSerializer(compare(options)).data)
        except Refused as refusal:
            refused = ImportProblemSerializer(refusal.problems, many=True).data
            return Response({"detail": "The file was not compared.", "refused": refused}, 400)
