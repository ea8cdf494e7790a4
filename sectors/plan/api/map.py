"""What the map reads, and its help with drawing. Nothing here writes."""

import gzip
import json
import re

from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.api.tracked import AN_ID, PlanningView
from sectors.plan import in_force
from sectors.plan.api.fields import CellsField, FiniteField, GeometryField
from sectors.plan.api.map_data import packed, packed_margins
from sectors.plan.atlas import Atlas
from sectors.plan.checks.margins import margins
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content, PlannedTrack
from sectors.plan.drafting import draft, drawing
from sectors.plan.geometry import POLYGONS
from sectors.plan.models import Plan, Track

MAX_TRACKS = 1000
_WHICH = OpenApiParameter("plan", description="`draft` (default), `current` or an id.")


class MapView(PlanningView):
    """A whole plan, packed for the map. Its shape follows the pages, and may change with them."""

    @extend_schema(parameters=[_WHICH], responses={200: dict})
    def get(self, request: Request) -> HttpResponse:
        data = packed(_content(request.query_params.get("plan") or "draft"))
        body = json.dumps(data, separators=(",", ":")).encode()
        headers = {"Content-Type": "application/json", "Vary": "Accept-Encoding"}
        if "gzip" in request.headers.get("Accept-Encoding", ""):
            # Django's own compression level takes four times as long, and saves only a fifth more.
            body, headers["Content-Encoding"] = gzip.compress(body, compresslevel=1), "gzip"
        return HttpResponse(body, headers=headers)


class MarginsView(PlanningView):
    """The warning margin along every track, packed for the map."""

    @extend_schema(parameters=[_WHICH], responses={200: dict})
    def get(self, request: Request) -> Response:
        content = _content(request.query_params.get("plan") or "draft")
        return Response(packed_margins(margins(content, settings.AC_BRAKING), settings.AC_BRAKING))


def _content(which: str) -> Content:
    if which == "draft":
        return draft.load()
    if which == "current":
        return in_force.content_of(in_force.plan_at())
    if not re.fullmatch(AN_ID, which):
        raise ValidationError({"plan": ["Give draft, current or the number of a plan."]})
    if not (plan := Plan.objects.filter(pk=which).first()):
        raise NotFound(f"There is no plan {which}.")
    return in_force.content_of(plan)


class BufferSerializer(serializers.Serializer):
    tracks = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=10**18),
        min_length=1,
        max_length=MAX_TRACKS,
        write_only=True,
        help_text="Ids of tracks of the draft.",
    )
    metres = FiniteField(
        min_value=1, max_value=drawing.MAX_BUFFER, write_only=True, help_text="On each side."
    )
    geometry = GeometryField(POLYGONS, read_only=True)


class BufferView(PlanningView):
    """An outline around tracks, to use as a sector's geometry."""

    serializer_class = BufferSerializer

    def post(self, request: Request) -> Response:
        asked = BufferSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        ids, metres = asked.validated_data["tracks"], asked.validated_data["metres"]
        rows = Track.objects.filter(id__in=ids).values_list(*PlannedTrack._fields)
        tracks = [PlannedTrack(*row) for row in rows]
        if missing := set(ids) - {track.id for track in tracks}:
            raise ValidationError({"tracks": [f"There is no track with the id {min(missing)}."]})
        return Response({"geometry": drawing.buffer_tracks(tracks, metres)})


class SuggestedCellsSerializer(serializers.Serializer):
    geometry = GeometryField(POLYGONS, write_only=True)
    cells = serializers.ListField(child=serializers.CharField(), read_only=True)


class SuggestedCellsView(PlanningView):
    """The cells of the draft whose coverage, surveyed or estimated, reaches track in an outline."""

    serializer_class = SuggestedCellsSerializer

    def post(self, request: Request) -> Response:
        asked = SuggestedCellsSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        content = draft.load()
        cells = drawing.suggest_cells(Atlas(content), asked.validated_data["geometry"])
        return Response({"cells": [content.cells[cell].label for cell in cells]})


class AreaCellsSerializer(serializers.Serializer):
    originating_cells = CellsField(write_only=True)
    cells = serializers.ListField(child=serializers.CharField(), read_only=True)


class AreaCellsView(PlanningView):
    """The other cells that calls from these must reach, to keep the warning distance."""

    serializer_class = AreaCellsSerializer

    def post(self, request: Request) -> Response:
        asked = AreaCellsSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        content = draft.load()
        survey = Survey(content, settings.AC_BRAKING)
        cells = drawing.cells_to_warn(survey, asked.validated_data["originating_cells"])
        return Response({"cells": [content.cells[cell].label for cell in cells]})
