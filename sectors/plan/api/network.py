"""Cells, tracks and balises of the draft."""

from typing import Any

from django.db import transaction
from django_filters import rest_framework as filters
from rest_framework import serializers

from numbering import history
from numbering.api.networks import NetworkField, NetworkFilter
from numbering.api.tracked import TrackedViewSet, version_asked
from numbering.models import Network
from sectors.plan.api.fields import DraftSerializer, GeometryField
from sectors.plan.drafting import draft
from sectors.plan.geometry import LINES, POLYGONS
from sectors.plan.models import Balise, Bsc, Cell, Track


class CellSerializer(DraftSerializer):
    network = NetworkField(required=False, help_text="By default ours.")
    bsc = serializers.CharField(
        source="controller",
        max_length=80,
        required=False,
        allow_null=True,
        allow_blank=True,
        help_text="The BSC's name. A new name adds a BSC.",
    )
    coverage = GeometryField(POLYGONS, required=False, allow_null=True, help_text="As surveyed.")

    class Meta:
        model = Cell
        fields = [
            *("id", "network", "lac", "ci", "name", "lat", "lon", "range", "azimuth", "bsc"),
            *("coverage", "sends_null_list", "version"),
        ]
        validators: list[Any] = []  # the model's constraints give clearer messages


class _CellFilter(NetworkFilter):
    lac = filters.NumberFilter(decimal_places=0, max_digits=5)
    ci = filters.NumberFilter(decimal_places=0, max_digits=5)
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    bsc = filters.CharFilter("controller__name", "iexact")
    sector = filters.NumberFilter("sectors", decimal_places=0, max_digits=18, help_text="An id.")


class CellViewSet(TrackedViewSet):
    """The cells of the draft. Deleting one takes it out of its sectors."""

    queryset = Cell.objects.select_related("network", "controller")
    serializer_class = CellSerializer
    filterset_class = _CellFilter

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        serializer.validated_data.setdefault("network", Network.own())
        self._find_bsc(serializer.validated_data)
        super().perform_create(serializer)

    @transaction.atomic
    def perform_update(self, serializer: Any) -> None:
        self._find_bsc(serializer.validated_data)
        super().perform_update(serializer)

    def perform_destroy(self, instance: Cell) -> None:
        draft.delete_cell(instance, self.request.user.get_username(), version_asked(self.request))

    def _find_bsc(self, values: dict[str, Any]) -> None:
        if "controller" not in values:
            return
        name = values["controller"]
        bsc = Bsc.objects.filter(name__iexact=name).first() if name else None
        if name and bsc is None:
            with history.changing(Bsc(name=name), self.request.user.get_username()) as new:
                new.save()
            bsc = new
        values["controller"] = bsc


class TrackSerializer(DraftSerializer):
    geometry = GeometryField(LINES)

    class Meta:
        model = Track
        fields = ["id", "ref", "name", "geometry", "speed", "version"]


class _RefFilter(filters.FilterSet):
    ref = filters.CharFilter()
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")


class TrackViewSet(TrackedViewSet):
    """The tracks of the draft."""

    queryset = Track.objects.all()
    serializer_class = TrackSerializer
    filterset_class = _RefFilter


class _TrackField(serializers.SlugRelatedField):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class BaliseSerializer(DraftSerializer):
    track = _TrackField(
        slug_field="ref",
        queryset=Track.objects.all(),
        required=False,
        allow_null=True,
        help_text="The track's `ref`.",
        error_messages={"does_not_exist": "No track has the reference “{value}”."},
    )

    class Meta:
        model = Balise
        fields = ["id", "ref", "name", "lat", "lon", "track", "version"]


class _BaliseFilter(_RefFilter):
    track = filters.CharFilter("track__ref", help_text="The track's `ref`.")


class BaliseViewSet(TrackedViewSet):
    """The balises of the draft."""

    queryset = Balise.objects.select_related("track").defer("track__geometry")
    serializer_class = BaliseSerializer
    filterset_class = _BaliseFilter
