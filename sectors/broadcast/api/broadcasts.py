from dataclasses import asdict
from datetime import datetime
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from numbering.api.tracked import AN_ID, PlanningView, parameter
from sectors.broadcast import cell_filter, current_state, past_state, reconcile
from sectors.broadcast.api import broadcast_serializers as shapes
from sectors.broadcast.models import CellBroadcast
from sectors.plan import in_force
from sectors.plan.models import Cell

_ID = OpenApiParameter("id", int, "path", description="The cell's id.")
_AT = OpenApiParameter("at", datetime, description="A past moment, with its zone.")
_ONLY_NOW = ("wanted_period", "wanted_since", "confirmed_at", "audited_at")


class BroadcastViewSet(PlanningView, GenericViewSet):
    """What each cell should broadcast, and what its BSC has confirmed."""

    queryset = CellBroadcast.objects.none()
    serializer_class = shapes.BroadcastSerializer
    filter_backends = ()
    lookup_field = "id"
    lookup_value_regex = AN_ID
    ordering = ["cell_id"]

    @extend_schema(parameters=[shapes.BroadcastQuery])
    def list(self, request: Request) -> Response:
        query = shapes.BroadcastQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        at = asked.get("at")
        identity = {f"cell__{name}": asked[name] for name in ("lac", "ci") if name in asked}
        rows = current_state.detailed().filter(**identity)
        rows = cell_filter.narrowed(rows, at, asked.get("state", ""), asked.get("bsc", ""))
        return self.get_paginated_response(_described(self.paginate_queryset(rows), at))

    @extend_schema(parameters=[_ID, _AT])
    def retrieve(self, request: Request, id: str) -> Response:
        at = parameter(request, "at", shapes.QueryTimeField())
        if not (found := _described(current_state.detailed().filter(pk=id), at)):
            raise NotFound(f"No cell with the id {id} has a broadcast state.")
        return Response(found[0])

    @extend_schema(parameters=[_ID], responses=shapes.BroadcastRecordSerializer(many=True))
    @action(detail=True)
    def history(self, request: Request, id: str) -> Response:
        """Newest first. Each record holds until the next, and outlives its cell."""
        records = past_state.records_of(int(id))
        if not (records.exists() or Cell.objects.filter(pk=id).exists()):
            raise NotFound(f"There is no cell with the id {id}.")
        self.ordering = ["-at", "-id"]
        page = self.paginate_queryset(records)
        return self.get_paginated_response(shapes.BroadcastRecordSerializer(page, many=True).data)

    @extend_schema(responses=shapes.BroadcastSummarySerializer)
    @action(detail=False)
    def summary(self, request: Request) -> Response:
        """How far the rollout has come."""
        plan = in_force.plan_at()
        return Response({"plan": plan and plan.pk, **asdict(current_state.summary())})

    @extend_schema(request=shapes.RetrySerializer, responses={202: shapes.RetriedSerializer})
    @action(detail=False, methods=["post"])
    def retry(self, request: Request) -> Response:
        """Asks the BSCs again, for cells that are failed or silent."""
        asked = shapes.RetrySerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        ids = asked.validated_data.get("cells")
        known = Cell.objects.filter(pk__in=ids or ()).values_list("pk", flat=True)
        if missing := set(ids or ()) - set(known):
            raise ValidationError({"cells": [f"There is no cell with the id {min(missing)}."]})
        if retried := current_state.faulty_ids(ids):
            reconcile.retry(retried)
        return Response({"retried": retried}, status=202)


def _described(rows: Any, at: datetime | None) -> Any:
    described = [
        asdict(found)
        | {name: None if at else getattr(row, name) for name in _ONLY_NOW}
        | {name: getattr(row.cell, name) for name in ("id", "lac", "ci", "name")}
        | {
            "network": row.cell.network.mcc_mnc,
            "bsc": found.controller or None,
            "cause": found.fault,
            "cause_code": row.cause if at is None and row.shown == row.state else None,
            "broadcasting": found.broadcasting,
        }
        for row, found in cell_filter.answered(rows, at)
    ]
    return shapes.BroadcastSerializer(described, many=True).data
