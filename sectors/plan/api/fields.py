"""Fields that the draft's rows share."""

import math
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from numbering.api.tracked import TrackedSerializer
from sectors.plan.geometry import clean_geometry
from sectors.plan.labels import CellLabels


class FiniteField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):  # NaN passes every range check
            self.fail("invalid")
        return value


class DraftSerializer(TrackedSerializer):
    serializer_field_mapping = {
        **TrackedSerializer.serializer_field_mapping,
        models.FloatField: FiniteField,
    }


@extend_schema_field({"type": "object", "description": "A GeoJSON geometry in WGS 84."})
class GeometryField(serializers.Field):
    def __init__(self, kinds: tuple[str, ...], **options: Any) -> None:
        super().__init__(**options)
        self.kinds = kinds

    def to_representation(self, value: Any) -> Any:
        return value

    def to_internal_value(self, data: Any) -> Any:
        try:
            return clean_geometry(data, self.kinds)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


@extend_schema_field({"type": "array", "items": {"type": "string", "example": "1-11171"}})
class CellsField(serializers.Field):
    """Cells by label: a list, or one text with spaces between them, as in a table."""

    def to_representation(self, value: Any) -> list[str]:
        return [
            str(cell) if cell.network.ours else f"{cell.network.mcc_mnc}-{cell}"
            for cell in value.all()
        ]

    def to_internal_value(self, data: Any) -> list[int]:
        labels = data.split() if isinstance(data, str) else data
        if not isinstance(labels, list) or not all(isinstance(label, str) for label in labels):
            raise serializers.ValidationError('Send a list of cells, such as ["1-11171"].')
        known = CellLabels()
        try:
            return sorted({known.find(label.strip()[:40]) for label in labels})
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None
