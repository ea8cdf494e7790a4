from typing import Any

from django.db.models import Prefetch
from django_filters import rest_framework as filters

from numbering.api.tracked import TrackedViewSet
from sectors.plan.api.fields import CellsField, DraftSerializer, GeometryField
from sectors.plan.geometry import POLYGONS
from sectors.plan.labels import CellLabels
from sectors.plan.models import Cell, Sector


class SectorSerializer(DraftSerializer):
    geometry = GeometryField(POLYGONS, required=False, allow_null=True)
    cells = CellsField(required=False)

    class Meta:
        model = Sector
        fields = ["id", "name", "identity", "geometry", "cells", "version"]


class _SectorFilter(filters.FilterSet):
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    identity = filters.NumberFilter(decimal_places=0, max_digits=1)
    unassigned = filters.BooleanFilter("identity", "isnull", help_text="Has no identity yet.")
    cell = filters.CharFilter(method="with_cell", help_text="LAC-CI.")

    def with_cell(self, found: Any, name: str, value: str) -> Any:
        try:
            return found.filter(cells=CellLabels().find(value))
        except ValueError:
            return found.none()


class SectorViewSet(TrackedViewSet):
    """The sectors of the draft. Nothing reaches a train until the draft is published."""

    queryset = Sector.objects.prefetch_related(
        Prefetch("cells", Cell.objects.select_related("network").defer("coverage"))
    )
    serializer_class = SectorSerializer
    filterset_class = _SectorFilter
