from typing import Any

from django.db import transaction
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from numbering import networks
from numbering.api.tracked import TrackedSerializer, TrackedViewSet, version_asked
from numbering.models import Msc, Network


@extend_schema_field({"type": "string", "example": "204-21"})
class NetworkField(serializers.RelatedField):
    """A network by its MCC-MNC.

    Our own may be given as "ours", and is shown so until it has one.
    """

    queryset = Network.objects.all()

    def to_representation(self, value: Any) -> str:
        return value.mcc_mnc or "ours"

    def to_internal_value(self, data: Any) -> Network:
        if data == "ours":
            return Network.own()
        if isinstance(data, str) and data.isprintable():
            found = Network.objects.filter(mcc_mnc=data).first()
            if found is not None:
                return found
        raise serializers.ValidationError(f"No network has the MCC-MNC “{str(data)[:40]}”.")


class NetworkSerializer(TrackedSerializer):
    ours = serializers.BooleanField(required=False, help_text="True makes this one ours.")
    neighbours = NetworkField(many=True, required=False)
    mscs: Any = serializers.StringRelatedField(many=True, read_only=True)

    class Meta:
        model = Network
        fields = [
            "id",
            "name",
            "mcc_mnc",
            "international_code",
            "amni",
            "ours",
            "neighbours",
            "mscs",
            "version",
        ]
        extra_kwargs: dict[str, Any] = {"international_code": {"required": False}}

    def validate_neighbours(self, neighbours: list[Network]) -> list[Network]:
        if self.instance in neighbours:
            raise serializers.ValidationError("A network does not border on itself.")
        return neighbours

    def validate_ours(self, ours: bool) -> bool:
        if not ours and getattr(self.instance, "ours", False):
            raise serializers.ValidationError("One network is always ours. Choose another.")
        return ours


class NetworkViewSet(TrackedViewSet):
    """GSM-R networks, and who borders whom."""

    queryset = Network.objects.prefetch_related("neighbours", "mscs")
    serializer_class = NetworkSerializer
    filterset_fields = ["name", "mcc_mnc", "international_code", "ours"]

    def perform_create(self, serializer: Any) -> None:
        self._write_and_choose(serializer, super().perform_create)

    def perform_update(self, serializer: Any) -> None:
        self._write_and_choose(serializer, super().perform_update)

    def perform_destroy(self, instance: Network) -> None:
        actor = self.request.user.get_username()
        networks.delete_network(instance, actor, version_asked(self.request))

    @transaction.atomic
    def _write_and_choose(self, serializer: Any, write: Any) -> None:
        ours = serializer.validated_data.pop("ours", False)
        write(serializer)
        if ours:
            networks.make_ours(serializer.instance, self.request.user.get_username())


class MscSerializer(TrackedSerializer):
    network = NetworkField()

    class Meta:
        model = Msc
        fields = ["id", "network", "name", "number", "version"]

    def validate_network(self, network: Network) -> Network:
        if isinstance(self.instance, Msc) and self.instance.network != network:
            raise serializers.ValidationError("An MSC stays in its network.")
        return network


class NetworkFilter(filters.FilterSet):
    """For rows that belong to a network."""

    network = filters.CharFilter(method="in_network", help_text="An MCC-MNC, or `ours`.")

    def in_network(self, found: Any, name: str, value: str) -> Any:
        if value == "ours":
            return found.filter(network__ours=True)
        return found.filter(network__mcc_mnc=value)


class _MscFilter(NetworkFilter):
    name = filters.CharFilter()


class MscViewSet(TrackedViewSet):
    """The switches that anchor and relay group calls."""

    queryset = Msc.objects.select_related("network")
    serializer_class = MscSerializer
    filterset_class = _MscFilter

    def perform_destroy(self, instance: Msc) -> None:
        actor = self.request.user.get_username()
        networks.delete_msc(instance, actor, version_asked(self.request))
