from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.search import export, paging
from acknowledgement_centre.analysis.search.filters import Search
from acknowledgement_centre.calls.api.calls import ConfirmationSerializer
from acknowledgement_centre.calls.models import Confirmation
from acknowledgement_centre.evidence import access_log
from tabular.export import FORMATS
from tabular.importing.api import TABLE_FILES


class AnyAccept(DefaultContentNegotiation):
    """A client that asks for `text/csv` or a PDF gets its file, and errors as JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class SearchViewSet(ListModelMixin, GenericViewSet):
    """Confirmations by the filters of the search page, the latest estimated start first."""

    read_permission = roles.ANALYSE
    queryset = Confirmation.objects.all()
    serializer_class = ConfirmationSerializer
    filterset_class = Search
    ordering = paging.ORDER
    content_negotiation_class = AnyAccept

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        response = super().list(request)
        access_log.record(request, "search", Search(request.query_params).subject)
        return response

    @extend_schema(
        filters=True,
        parameters=[OpenApiParameter("kind", location=OpenApiParameter.PATH, enum=FORMATS)],
        responses=TABLE_FILES,
    )
    @action(detail=False, url_path=f"export/(?P<kind>{'|'.join(FORMATS)})")
    def export(self, request: Request, kind: str) -> HttpResponseBase:
        """All that the filters find, streamed."""
        found = self.filter_queryset(self.get_queryset())
        access_log.record(request, "export", f"{Search(request.query_params).subject} as {kind}")
        return export.download(found, kind)
