from typing import Any

from rest_framework import mixins, serializers
from rest_framework.viewsets import GenericViewSet

from ac_core.api.fields import ZonedTimeField
from numbering.access import ANALYSE
from numbering.api.tracked import PlanningView
from numbering.models import Backdating
from sectors.plan import assumptions
from sectors.plan.drafting.review import MAX_TEXT


class PlanAssumptionSerializer(serializers.ModelSerializer):
    since = ZonedTimeField(allow_null=True, help_text="Null withdraws the assumption.")
    reason = serializers.CharField(max_length=MAX_TEXT)
    areas_entered_by = ZonedTimeField(
        required=False, help_text="By default a day after the first plan, or now if that is sooner."
    )
    text = serializers.SerializerMethodField(help_text="Null for a withdrawal.")

    class Meta:
        model = Backdating
        fields = ["id", "at", "actor", "since", "until", "areas_entered_by", "reason", "text"]
        read_only_fields = ["at", "actor", "until"]

    def get_text(self, row: Backdating) -> str | None:
        assumption = assumptions.of(row)
        return assumption.text if assumption else None


class AssumptionViewSet(
    PlanningView, mixins.ListModelMixin, mixins.CreateModelMixin, GenericViewSet
):
    """Statements that the first plan and areas held earlier. Only the newest counts."""

    queryset = Backdating.objects.all()
    serializer_class = PlanAssumptionSerializer
    write_permission = ANALYSE
    ordering = ["-id"]

    def perform_create(self, serializer: Any) -> None:
        actor = self.request.user.get_username()
        serializer.instance = assumptions.state(actor, **serializer.validated_data)
