from math import isfinite
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.api.tracked import PlanningView
from sectors.plan import in_force, who_would_stop
from sectors.plan.atlas import Atlas
from sectors.plan.drafting import draft
from sectors.plan.models import Plan


def _finite(number: float) -> None:
    if not isfinite(number):
        raise ValidationError("A valid number is required.")


class StoppingQuerySerializer(serializers.Serializer):
    lat = serializers.FloatField(min_value=-90, max_value=90, validators=[_finite])
    lon = serializers.FloatField(min_value=-180, max_value=180, validators=[_finite])
    plan = serializers.IntegerField(required=False, help_text="By default, the draft.")
    group = serializers.RegexField(
        r"^[25]99$",
        default=who_would_stop.TRAIN_EMERGENCY,
        help_text="299 for a train emergency, 599 for a shunting emergency.",
        error_messages={"invalid": "Give 299 for a train emergency, or 599 for a shunting one."},
    )


class _Named(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()


class StoppingTrackSerializer(_Named):
    ref = serializers.CharField()


class StoppingCellSerializer(_Named):
    label = serializers.CharField()  # type: ignore[assignment]


class StoppingAreaSerializer(_Named):
    number = serializers.CharField()


class StoppingSectorSerializer(_Named):
    identity = serializers.IntegerField()


class StoppingNoteSerializer(serializers.Serializer):
    code = serializers.CharField()
    text = serializers.CharField()


class StoppingOutcomeSerializer(serializers.Serializer):
    area = StoppingAreaSerializer()
    sector = StoppingSectorSerializer(allow_null=True)
    identity = serializers.IntegerField(help_text="0 selects every radio.")
    cells = StoppingCellSerializer(many=True, help_text="Those that carry the call.")
    plain_rec_km = serializers.FloatField(help_text="All track that the call reaches.")
    stop_km = serializers.FloatField(help_text="join_km and standby_km together.")
    join_km = serializers.FloatField(help_text="Track that the call's identity selects.")
    standby_km = serializers.FloatField(help_text="Track outside every sector.")
    spared_km = serializers.FloatField()
    unreached_km = serializers.FloatField(help_text="Track of the sector that hears no call.")
    geojson = serializers.JSONField(help_text="Lines with `kind`, `track`, `name` and `km`.")


class StoppingSerializer(serializers.Serializer):
    plan = serializers.IntegerField(allow_null=True, help_text="Null for the draft.")
    track = StoppingTrackSerializer()
    lat = serializers.FloatField(help_text="On the track.")
    lon = serializers.FloatField()
    distance = serializers.IntegerField(help_text="Metres from the place that was asked for.")
    serving_cells = StoppingCellSerializer(many=True, help_text="Nearest first.")
    outcomes = StoppingOutcomeSerializer(many=True, help_text="Likeliest first; may be empty.")
    notes = StoppingNoteSerializer(many=True)


class WhoWouldStopView(PlanningView):
    """What an emergency call from a place on a track would do. 400 if no track is near."""

    @extend_schema(parameters=[StoppingQuerySerializer], responses=StoppingSerializer)
    def get(self, request: Request) -> Response:
        query = StoppingQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        atlas = _atlas(asked.get("plan"))
        try:
            answer = who_would_stop.who_would_stop(
                atlas, asked["lat"], asked["lon"], asked["group"]
            )
        except who_would_stop.NoTrackNear as error:
            raise ValidationError({"detail": str(error)}) from None
        body = {
            "plan": asked.get("plan"),
            "track": answer.track,
            "lat": answer.lat,
            "lon": answer.lon,
            "distance": round(answer.distance),
            "serving_cells": answer.cells,
            "outcomes": [_outcome(atlas, outcome) for outcome in answer.outcomes],
            "notes": answer.notes,
        }
        return Response(StoppingSerializer(body).data)


def _atlas(number: int | None) -> Atlas:
    if number is None:
        return Atlas(draft.snapshot())
    if plan := Plan.objects.filter(pk=number).first():
        return in_force.atlas_of(plan)
    raise NotFound(f"There is no plan {number}.")


def _outcome(atlas: Atlas, outcome: who_would_stop.CallReach) -> dict[str, Any]:
    lengths = {
        "plain_rec_km": outcome.km("join", "standby", "spared"),
        "stop_km": outcome.km("join", "standby"),
        **{f"{kind}_km": outcome.km(kind) for kind in ("join", "standby", "spared", "unreached")},
    }
    features = [
        {
            "type": "Feature",
            "geometry": atlas.to_geojson(line),
            "properties": {
                "kind": kind,
                "track": track.ref,
                "name": track.name,
                "km": round(line.length / 1000, 3),
            },
        }
        for kind, track, line in outcome.pieces
    ]
    return {
        "area": outcome.area,
        "sector": outcome.sector,
        "identity": outcome.identity,
        "cells": [atlas.content.cells[cell] for cell in outcome.area.cells],
        "geojson": {"type": "FeatureCollection", "features": features},
    } | {name: round(km, 3) for name, km in lengths.items()}
