from rest_framework import serializers
from rest_framework.viewsets import ReadOnlyModelViewSet

from numbering.api.tracked import AN_ID, PlanningView
from sectors.node.models import Update


class SectorUpdateSerializer(serializers.ModelSerializer):
    # Plain text in the schema, where other lists have choices under the same names.
    state = serializers.CharField(help_text=", ".join(Update.State.values))
    reason = serializers.CharField(help_text=", ".join(Update.Reason.values))
    method = serializers.CharField()
    transport = serializers.CharField()

    class Meta:
        model = Update
        exclude = ["due_at"]


class UpdateViewSet(PlanningView, ReadOnlyModelViewSet):
    """Update indications, newest first."""

    queryset = Update.objects.all()
    serializer_class = SectorUpdateSerializer
    lookup_value_regex = AN_ID
    filterset_fields = ["msisdn", "state", "reason"]
    ordering = ["-id"]
