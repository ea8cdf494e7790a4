"""`KIND/import/` and `KIND/export/`. They must precede the routes of single rows."""

from typing import Any

from django.http import HttpResponseBase
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from numbering.access import PlanningAccess
from numbering.history import Conflict
from sectors.plan.files import editions, exports
from sectors.plan.files.kinds import IMPORTERS
from tabular.importing.api import TABLE_FILES, DownloadView, ImportView, import_schema


def _routes(kind: str) -> list[URLPattern]:
    @import_schema(IMPORTERS[kind])
    class Import(PlanningAccess, ImportView):
        importer = IMPORTERS[kind]

    class Undo(PlanningAccess, APIView):
        @extend_schema(
            summary=f"Undo the latest import of {kind}",
            request=None,
            responses=OpenApiTypes.OBJECT,
        )
        def post(self, request: Request) -> Response:
            try:
                return Response({"detail": editions.undo(kind, request.user.get_username())})
            except Conflict as conflict:
                return Response({"detail": str(conflict)}, 409)

    return [
        path(f"{kind}/import/", Import.as_view(), name=f"{kind}-import"),
        path(f"{kind}/import/undo/", Undo.as_view(), name=f"{kind}-import-undo"),
        path(f"{kind}/export/", _export(kind), name=f"{kind}-export"),
    ]


def _export(kind: str) -> Any:
    class Export(PlanningAccess, DownloadView):
        @extend_schema(
            summary=f"Export {kind}",
            parameters=[
                OpenApiParameter("format", enum=exports.FORMATS, default="geojson"),
                OpenApiParameter("plan", description="`draft` (default), `current` or an id."),
            ],
            responses=TABLE_FILES | {(200, "application/geo+json"): OpenApiTypes.OBJECT},
        )
        def get(self, request: Request) -> HttpResponseBase:
            query = request.query_params
            try:
                return exports.download(kind, query.get("format", "geojson"), query.get("plan", ""))
            except ValueError as error:
                raise ParseError(str(error)) from None

    return Export.as_view()


urlpatterns = [route for kind in IMPORTERS for route in _routes(kind)]
urlpatterns += [path("plans/areas/export/", _export("areas"), name="plan-areas-export")]
