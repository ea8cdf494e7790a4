"""Proposes areas and sectors from the draft's tracks and cells."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from numbering.api.tracked import PlanningView
from sectors.plan.api.plan_serializers import DraftFindingSerializer
from sectors.plan.drafting import proposing


def _labels() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


class ProposeSerializer(serializers.Serializer):
    dry_run = serializers.BooleanField(default=False, help_text="Show, and write nothing.")
    digest = serializers.CharField(default="", help_text="Of a dry run; 409 if the draft changed.")


class ProposedSectorSerializer(serializers.Serializer):
    name = serializers.CharField()
    identity = serializers.IntegerField()
    cells = _labels()
    geometry = serializers.JSONField()
    merged = serializers.ListField(
        child=serializers.CharField(), help_text="Taken in, as nine identities could not do."
    )


class ProposedAreaSerializer(serializers.Serializer):
    number = serializers.CharField()
    name = serializers.CharField()
    cells = _labels()
    originating_cells = _labels()


class PlanProposalSerializer(serializers.Serializer):
    written = serializers.BooleanField()
    digest = serializers.CharField(help_text="Of the draft before the proposal.")
    notes = serializers.ListField(child=serializers.CharField())
    sectors = ProposedSectorSerializer(many=True)
    areas = ProposedAreaSerializer(many=True)
    findings = DraftFindingSerializer(many=True)


class ProposeView(PlanningView):
    """Writes areas for group 299, which act at once, and sectors into the draft."""

    @extend_schema(request=ProposeSerializer, responses=PlanProposalSerializer)
    def post(self, request: Request) -> Response:
        form = ProposeSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        # A misspelt `dry_run` must not write.
        if unknown := {*request.data, *request.query_params} - {*form.fields}:
            raise ValidationError({min(unknown)[:40]: ["There is no such field."]})
        if request.query_params:
            raise ValidationError({min(request.query_params): ["Give it in the body."]})
        asked = form.validated_data
        if asked["dry_run"]:
            return Response(_answer(proposing.preview()))
        return Response(_answer(proposing.accept(request.user.get_username(), asked["digest"])))


def _answer(done: proposing.Proposed) -> dict[str, Any]:
    content, proposal = done.content, done.proposal

    def labels(cells: list[int]) -> list[str]:
        return [content.cells[cell].label for cell in cells]

    return {
        "written": done.written,
        "digest": done.digest,
        "notes": done.notes,
        "sectors": [
            {
                "name": sector.name,
                "identity": sector.identity,
                "cells": labels(sector.cells),
                "geometry": sector.geometry,
                "merged": proposal.merged.get(sector.name, []),
            }
            for sector in map(content.sectors.__getitem__, proposal.sectors)
        ],
        "areas": [
            {
                "number": area.number,
                "name": area.name,
                "cells": labels(area.cells),
                "originating_cells": labels(area.originating_cells),
            }
            for area in map(content.areas.__getitem__, proposal.areas)
        ],
        "findings": done.findings,
    }
