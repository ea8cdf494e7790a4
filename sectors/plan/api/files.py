"""`KIND/import/` and `KIND/export/`. They must precede the routes of single rows."""

from django.http import HttpResponseBase
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from numbering.access import PlanningAccess
from sectors.plan.files import exports
from sectors.plan.files.kinds import IMPORTERS
from tabular.importing.api import DownloadView, ImportView, import_schema


def _routes(kind: str) -> list[URLPattern]:
    @import_schema(IMPORTERS[kind])
    class Import(PlanningAccess, ImportView):
        importer = IMPORTERS[kind]

    class Export(PlanningAccess, DownloadView):
        @extend_schema(
            summary=f"Export {kind}",
            parameters=[OpenApiParameter("format", enum=exports.FORMATS, default="geojson")],
            responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
        )
        def get(self, request: Request) -> HttpResponseBase:
            try:
                return exports.download(kind, request.query_params.get("format", "geojson"))
            except ValueError as error:
                raise ParseError(str(error)) from None

    return [
        path(f"{kind}/import/", Import.as_view(), name=f"{kind}-import"),
        path(f"{kind}/export/", Export.as_view(), name=f"{kind}-export"),
    ]


urlpatterns = [route for kind in IMPORTERS for route in _routes(kind)]
