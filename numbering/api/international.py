"""Allocation and data sheets."""

from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.api.area_serializers import AreaSerializer, as_json, changed
from numbering.api.tracked import PlanningView, parameter
from numbering.areas import past
from numbering.areas.spec import AreaSpec, Directory
from numbering.international import allocation, sheet
from tabular.export import download
from tabular.importing.api import TABLE_FILES

_FILES = ["csv", "xlsx"]


class AllocationSerializer(AreaSerializer):
    number = None  # type: ignore[assignment]
    version = None  # type: ignore[assignment]


class AllocateView(PlanningView):
    @extend_schema(request=AllocationSerializer, responses={201: AreaSerializer})
    def post(self, request: Request) -> Response:
        """Adds a shared area under the next free 9XYYY, or answers 409 if none is left."""
        asked = AllocationSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        if "number" in request.data:
            raise ValidationError({"number": ["Leave it out: allocation chooses the number."]})
        draft = changed(AreaSpec("", "", ()), asked.validated_data)
        area = allocation.allocate(draft, request.user.get_username())
        state = Directory.load().snapshot(area) | {"id": area.id, "version": area.version}
        return Response(AreaSerializer(as_json(state, past.our_codes())).data, status=201)


class SheetMscSerializer(serializers.Serializer):
    name = serializers.CharField()
    network = serializers.CharField(source="network.mcc_mnc")
    number = serializers.CharField()


class DataSheetSerializer(serializers.Serializer):
    number = serializers.CharField(source="area.number")
    name = serializers.CharField(source="area.name")
    version = serializers.IntegerField(source="area.version")
    group_ids = serializers.ListField(source="area.group_ids", child=serializers.CharField())
    references = serializers.ListField(source="area.references", child=serializers.CharField())
    priority = serializers.IntegerField(source="area.priority")
    network = serializers.CharField(source="network.mcc_mnc")
    role = serializers.CharField(help_text="anchor, relay or none.")
    anchor = SheetMscSerializer(allow_null=True)
    relays = SheetMscSerializer(many=True)
    dispatchers = serializers.ListField(child=serializers.CharField())
    cells = serializers.SerializerMethodField(help_text="LAC-CI, in decimal.")

    def get_cells(self, found: sheet.Sheet) -> list[str]:
        return [f"{lac}-{ci}" for lac, ci in found.cells]


class DataSheetView(PlanningView):
    @extend_schema(
        parameters=[OpenApiParameter("file", str, enum=_FILES)],
        responses={(200, "application/json"): DataSheetSerializer} | TABLE_FILES,
    )
    def get(self, request: Request, pk: int, network: int) -> HttpResponseBase:
        """One network's side of an area, for its switch engineers."""
        kind = parameter(request, "file", serializers.ChoiceField(_FILES))
        found = sheet.stored_sheet(pk, network)
        if found is None:
            raise NotFound("There is no such area in this network.")
        if kind:
            return download(found.stem, kind, sheet.HEADER, found.rows())
        return Response(DataSheetSerializer(found).data)
