from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.generics import RetrieveUpdateAPIView

from numbering import history
from numbering.api.tracked import PlanningView, TrackedSerializer, version_read
from sectors.node import settings_summary
from sectors.node.models import NetworkSettings


class ErecSettingsSerializer(TrackedSerializer):
    answer = serializers.SerializerMethodField(help_text="The answer to an eREC registration.")
    transports = serializers.SerializerMethodField(help_text="Whether each is configured.")

    class Meta:
        model = NetworkSettings
        fields = ["version", *settings_summary.FIELDS, "answer", "transports"]

    def get_answer(self, row: NetworkSettings) -> str:
        return settings_summary.strings().answer

    @extend_schema_field(serializers.DictField(child=serializers.BooleanField()))
    def get_transports(self, row: NetworkSettings) -> dict[str, bool]:
        return {each.key: each.configured for each in settings_summary.transports()}


class ErecSettingsView(PlanningView, RetrieveUpdateAPIView):
    """The network's eREC settings. Times are seconds; null is the specification's Null."""

    serializer_class = ErecSettingsSerializer
    filter_backends = ()

    def get_object(self) -> NetworkSettings:
        return NetworkSettings.current()

    def perform_update(self, serializer: Any) -> None:
        version = version_read(serializer.validated_data)
        with history.changing(serializer.instance, self.request.user.get_username(), version):
            serializer.save().full_clean()
