from dataclasses import replace
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError as Invalid
from django.db.models import Q
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from numbering import history, whole_check
from numbering.api import tracked
from numbering.api.area_serializers import AreaSerializer, SavedAreaSerializer, as_json, changed
from numbering.api.changes import ChangeSerializer
from numbering.areas import past, search, store
from numbering.areas.spec import AreaSpec, Directory
from numbering.models import Area

_AT = OpenApiParameter("at", datetime, description="As it was at this moment.")
_FILTERS = {
    "number": "Five digits.",
    "group_id": "Three digits.",
    "network": "An MCC-MNC, or `ours`.",
    "cell": "LAC-CI, in decimal; with `network`, a cell of that network.",
    "search": "Part of the name, or the start of the number.",
}


class AreaViewSet(tracked.PlanningView, GenericViewSet):
    """Group call areas, by number. An update leaves alone what it does not name."""

    queryset = Area.objects.all()
    serializer_class = AreaSerializer
    lookup_value_regex = tracked.AN_ID
    ordering = ["number", "id"]

    @extend_schema(
        parameters=[_AT, *(OpenApiParameter(name, description=_FILTERS[name]) for name in _FILTERS)]
    )
    def list(self, request: Request) -> Response:
        text = serializers.CharField(max_length=200)
        wanted = {name: tracked.parameter(request, name, text) for name in _FILTERS}
        if at := self._moment():
            self.ordering = ["key", "object_id"]
            page: Any = self.paginate_queryset(_then(at, wanted))
            states = [change.after | {"id": change.object_id} for change in page]
        else:
            page = self.paginate_queryset(_now(wanted))
            found = Area.objects.filter(id__in=[area.id for area in page]).order_by(*self.ordering)
            states = _states(store.load(found))
        return self.get_paginated_response(_json(states))

    @extend_schema(parameters=[_AT])
    def retrieve(self, request: Request, pk: str) -> Response:
        at = self._moment()
        states = [past.area_at(int(pk), at)] if at else _states([self._stored()])
        if states[0] is None:
            raise NotFound("This area did not exist at that moment.")
        return Response(_json(states)[0])

    @extend_schema(responses={201: SavedAreaSerializer})
    def create(self, request: Request) -> Response:
        return Response(self._save(AreaSpec("", "", ()), self._data()), status=201)

    @extend_schema(responses=SavedAreaSerializer)
    def update(self, request: Request, pk: str) -> Response:
        area, data = self._stored(), self._data()
        if tracked.version_read(data) != area.version:
            raise history.Conflict.over("area", int(pk), f"Area {area.number}")
        return Response(self._save(area, data))

    @extend_schema(responses=SavedAreaSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        return self.update(request, pk)

    @extend_schema(parameters=[tracked.IF_VERSION])
    def destroy(self, request: Request, pk: str) -> Response:
        area, version = self._stored(), tracked.version_asked(request)
        area = area if version is None else replace(area, version=version)
        store.delete(area, request.user.get_username())
        return Response(status=204)

    @extend_schema(responses=ChangeSerializer(many=True))
    @action(detail=True, url_path="history", url_name="history")
    def changes(self, request: Request, pk: str) -> Response:
        """The area's changes, newest first; also after it was deleted."""
        changes, self.ordering = history.changes_of("area", int(pk)), ["-id"]
        if not changes.exists():
            raise NotFound
        page = self.paginate_queryset(changes)
        return self.get_paginated_response(ChangeSerializer(page, many=True).data)

    def _moment(self) -> datetime | None:
        text = self.request.query_params.get("at")
        try:
            return past.read_moment(text) if text else None
        except Invalid as error:
            raise ValidationError({"at": error.messages}) from None

    def _stored(self) -> AreaSpec:
        if found := store.load(Area.objects.filter(pk=self.kwargs["pk"])):
            return found[0]
        raise NotFound

    def _data(self) -> dict[str, Any]:
        serializer = AreaSerializer(data=self.request.data, partial=self.request.method == "PATCH")
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def _save(self, area: AreaSpec, data: dict[str, Any]) -> Any:
        stored = store.save([changed(area, data)], self.request.user.get_username())
        findings = whole_check.consequences([area] if area.id else [], stored)
        return _json([_states(stored)[0] | ({"findings": findings} if findings else {})])[0]


def _states(areas: list[AreaSpec]) -> list[Any]:
    directory = Directory.load()
    return [directory.snapshot(area) | {"id": area.id, "version": area.version} for area in areas]


def _json(states: list[Any]) -> Any:
    codes = past.our_codes()
    return SavedAreaSerializer([as_json(state, codes) for state in states], many=True).data


def _now(wanted: dict[str, Any]) -> Any:
    found, side = Area.objects.all(), {}
    if wanted["number"]:
        found = found.filter(number=wanted["number"])
    if wanted["group_id"]:
        found = found.filter(group_ids__contains=[wanted["group_id"]])
    if wanted["search"]:
        found = search.matching(found, wanted["search"])
    if wanted["network"] == "ours":
        side["sides__network__ours"] = True
    elif wanted["network"]:
        side["sides__network__mcc_mnc"] = wanted["network"]
    if wanted["cell"]:
        side["sides__cells__contains"] = [wanted["cell"]]  # type: ignore[assignment]
    return found.filter(**side).distinct() if side else found


def _then(at: datetime, wanted: dict[str, Any]) -> Any:
    found, ours = past.areas_at(at), past.our_codes()
    if wanted["number"]:
        found = found.filter(key=wanted["number"])
    if wanted["group_id"]:
        found = found.filter(after__contains={"group_ids": [wanted["group_id"]]})
    if text := wanted["search"]:
        found = found.filter(Q(after__name__icontains=text) | Q(key__startswith=text))
    side: dict[str, Any] = {"cells": [wanted["cell"]]} if wanted["cell"] else {}
    sides = [side]
    if code := wanted["network"]:
        sides = [side | {"mcc_mnc": each} for each in (ours if code in {"ours", *ours} else [code])]
    anywhere = Q()
    for side in sides:
        anywhere |= Q(after__contains={"sides": [side]})
    return found.filter(anywhere)
