"""The map's changes to several tracks or sectors at once."""

from typing import Any

from django.urls import path
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.api.tracked import PlanningView
from sectors.plan.api.fields import GeometryField
from sectors.plan.drafting import sector_edits, track_edits

MAX_IDS = 50_000


def _id(**options: Any) -> Any:
    return s.IntegerField(min_value=1, max_value=10**18, **options)


def _ids(**options: Any) -> Any:
    return s.ListField(child=_id(), min_length=1, max_length=MAX_IDS, write_only=True, **options)


class _EditView(PlanningView):
    serializer_class: type[s.Serializer]

    def post(self, request: Request) -> Response:
        asked = self.serializer_class(data=request.data)
        asked.is_valid(raise_exception=True)
        return Response(self.edit(asked.validated_data, request.user.get_username()))

    def edit(self, asked: dict[str, Any], actor: str) -> dict[str, Any]:
        raise NotImplementedError


class DeleteTracksSerializer(s.Serializer):
    tracks = _ids()
    deleted = s.IntegerField(read_only=True)


class DeleteTracksView(_EditView):
    """Deletes tracks of the draft, all or none. Their balises stay, without a track."""

    serializer_class = DeleteTracksSerializer

    def edit(self, asked: dict[str, Any], actor: str) -> dict[str, Any]:
        return {"deleted": track_edits.delete(asked["tracks"], actor)}


class LineSpeedSerializer(s.Serializer):
    tracks = _ids()
    speed = s.IntegerField(
        min_value=1, max_value=500, allow_null=True, write_only=True, help_text="In km/h."
    )
    changed = s.IntegerField(read_only=True)


class LineSpeedView(_EditView):
    """Gives tracks of the draft one line speed."""

    serializer_class = LineSpeedSerializer

    def edit(self, asked: dict[str, Any], actor: str) -> dict[str, Any]:
        return {"changed": track_edits.set_speed(asked["tracks"], asked["speed"], actor)}


class MergeSectorsSerializer(s.Serializer):
    sectors = _ids(help_text="The first takes in the others, and keeps its identity.")
    name = s.CharField(max_length=120, allow_blank=True, default="", write_only=True)
    id = s.IntegerField(read_only=True)


class MergeSectorsView(_EditView):
    """Makes one sector of several."""

    serializer_class = MergeSectorsSerializer

    def edit(self, asked: dict[str, Any], actor: str) -> dict[str, Any]:
        return {"id": sector_edits.merge(asked["sectors"], actor, asked["name"])}


class SectorHalfSerializer(s.Serializer):
    id = s.IntegerField(help_text="0 for the new half in a dry run.")
    name = s.CharField()
    identity = s.IntegerField(allow_null=True)
    geometry = s.JSONField(allow_null=True)
    cell_ids = s.ListField(child=s.IntegerField(), source="cells")


class SplitSectorSerializer(s.Serializer):
    sector = _id(write_only=True)
    line = GeometryField(("LineString",), write_only=True, help_text="Two positions on the cut.")
    version = _id(default=None, write_only=True, help_text="Only if this is still the version.")
    dry_run = s.BooleanField(default=False, write_only=True)
    halves = SectorHalfSerializer(many=True, read_only=True)

    def validate_line(self, line: dict[str, Any]) -> Any:
        if len(line["coordinates"]) != 2:
            raise s.ValidationError("The cut is straight, so give two positions.")
        return line["coordinates"]


class SplitSectorView(_EditView):
    """Cuts a sector in two, which overlap by the stopping distance where track crosses the cut."""

    serializer_class = SplitSectorSerializer

    def edit(self, asked: dict[str, Any], actor: str) -> dict[str, Any]:
        if asked["dry_run"]:
            halves = sector_edits.preview_split(asked["sector"], asked["line"])
        else:
            halves = sector_edits.split(asked["sector"], asked["line"], actor, asked["version"])
        return {"halves": SectorHalfSerializer(halves, many=True).data}


urlpatterns = [
    path("tracks/delete/", DeleteTracksView.as_view(), name="tracks-delete"),
    path("tracks/speed/", LineSpeedView.as_view(), name="tracks-speed"),
    path("sectors/merge/", MergeSectorsView.as_view(), name="sectors-merge"),
    path("sectors/split/", SplitSectorView.as_view(), name="sectors-split"),
]
