"""The timetable's stations, and the trains that calls would stop on its day."""

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.access import PlanningAccess
from numbering.api.tracked import PlanningView
from sectors.trains.files.timetable import TIMETABLE
from sectors.trains.models import Timetable
from sectors.trains.timetable.report import DRAFT, report
from tabular.importing.api import ImportView, import_schema


class StationSerializer(serializers.Serializer):
    name = serializers.CharField()
    lat = serializers.FloatField()
    lon = serializers.FloatField()
    halts = serializers.IntegerField(help_text="On the timetable's day.")


class StationsSerializer(serializers.Serializer):
    results = StationSerializer(many=True)
    next = serializers.URLField(allow_null=True, help_text="Always null.")


class StoppedFiguresSerializer(serializers.Serializer):
    calls = serializers.IntegerField(help_text="One for each minute of each train, if carried.")
    without_erec = serializers.FloatField(allow_null=True, help_text="Other trains, on average.")
    with_erec = serializers.FloatField(allow_null=True)
    against = serializers.FloatField(allow_null=True, help_text="With eREC in the other plan.")


class StoppedPlaceSerializer(StoppedFiguresSerializer):
    line = serializers.JSONField(help_text="Up to 2 km of track, as longitudes and latitudes.")


class TrainsStoppedSerializer(StoppedFiguresSerializer):
    day = serializers.DateField()
    trains = serializers.IntegerField()
    minutes = serializers.IntegerField(help_text="That all trains run, together.")
    minutes_off_track = serializers.IntegerField(help_text="Away from the plan's tracks.")
    minutes_without_call = serializers.IntegerField(help_text="With no cell or no area.")
    spared_percent = serializers.FloatField(allow_null=True)
    places = StoppedPlaceSerializer(many=True)


class StationsView(PlanningView):
    """All stations of the timetable, busiest first."""

    @extend_schema(responses=StationsSerializer)
    def get(self, request: Request) -> Response:
        rows = Timetable.objects.values_list("stations", flat=True).first() or []
        fields = list(StationSerializer().fields)
        stations = [dict(zip(fields, row, strict=True)) for row in rows]
        return Response({"results": stations, "next": None})


class TrainsStoppedView(PlanningView):
    """The other trains that a train emergency call would stop, with and without eREC."""

    @extend_schema(
        parameters=[
            OpenApiParameter("plan", description="`draft` (default), or a plan's number."),
            OpenApiParameter("against", description="Another, to compare it with."),
        ],
        responses=TrainsStoppedSerializer,
    )
    def get(self, request: Request) -> Response:
        if not (timetable := Timetable.objects.first()):
            raise NotFound("There is no timetable. Import one first.")
        asked = request.query_params
        return Response(report(timetable, asked.get("plan") or DRAFT, asked.get("against", "")))


@import_schema(TIMETABLE)
class TimetableImportView(PlanningAccess, ImportView):
    importer = TIMETABLE


urlpatterns = [
    path("timetable/import/", TimetableImportView.as_view(), name="timetable-import"),
    path("timetable/stations/", StationsView.as_view(), name="timetable-stations"),
    path("timetable/trains-stopped/", TrainsStoppedView.as_view(), name="trains-stopped"),
]
