from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.viewsets import ReadOnlyModelViewSet

from ac_core.api.fields import TimeFilter
from numbering.api.tracked import AN_ID, PlanningView
from numbering.models import Change


class ChangeSerializer(serializers.ModelSerializer):
    class Meta:
        model = Change
        fields = ["id", "at", "actor", "action", "kind", "object_id", "key", "before", "after"]


class _ChangeFilter(filters.FilterSet):
    object_id = filters.NumberFilter(decimal_places=0, max_digits=18)
    since = TimeFilter("at", "gte")
    until = TimeFilter("at", "lt")

    class Meta:
        model = Change
        fields = ["kind", "key", "actor"]


class ChangeViewSet(PlanningView, ReadOnlyModelViewSet):
    """Every change to planning data, newest first."""

    queryset = Change.objects.all()
    serializer_class = ChangeSerializer
    filterset_class = _ChangeFilter
    lookup_value_regex = AN_ID
