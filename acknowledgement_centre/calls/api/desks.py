from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from rest_framework import mixins, serializers
from rest_framework.viewsets import GenericViewSet

from ac_core.api.fields import TimeFilter
from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls import call_ids
from acknowledgement_centre.calls.board import notes
from acknowledgement_centre.calls.models import ControlArea, Note
from numbering.api.tracked import TrackedSerializer, TrackedViewSet


class ControlAreaSerializer(TrackedSerializer):
    class Meta:
        model = ControlArea
        fields = ["id", "name", "areas", "version"]


class ControlAreaViewSet(TrackedViewSet):
    """Named sets of group call areas, from which dispatchers choose what they watch."""

    queryset = ControlArea.objects.all()
    serializer_class = ControlAreaSerializer


class NoteSerializer(serializers.ModelSerializer):
    call = serializers.IntegerField(
        source="anchor",
        required=False,
        allow_null=True,
        min_value=1,
        max_value=10**18,
        help_text="The id that the call had then. Null for a free entry of the shift log.",
    )
    text = serializers.CharField(required=False, allow_blank=True, max_length=notes.LONGEST)

    class Meta:
        model = Note
        fields = ["id", "at", "author", "kind", "call", "text"]
        read_only_fields = ["at", "author"]

    def validate_call(self, value: int | None) -> int | None:
        if value is None:
            return None
        if call_id := call_ids.calls_of([value]).get(value):
            return call_id
        raise serializers.ValidationError(f"There is no call {value}.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if data.get("kind") != Note.Kind.ACKNOWLEDGED:
            if not data.get("text"):
                raise serializers.ValidationError({"text": "A note needs a text."})
        elif data.get("anchor") is None:
            raise serializers.ValidationError({"call": "Name the call that you acknowledge."})
        elif data.get("text"):
            raise serializers.ValidationError({"text": "Send the text as a note of its own."})
        return data

    def create(self, data: dict[str, Any]) -> Note:
        author = self.context["request"].user.get_username()
        if data.get("kind") == Note.Kind.ACKNOWLEDGED:
            return notes.acknowledge(data["anchor"], author)
        return notes.write(data.get("anchor"), data["text"], author)


class NoteFilter(filters.FilterSet):
    call = filters.NumberFilter(method="of_call", decimal_places=0, max_digits=18)
    since = TimeFilter("at", "gte")
    until = TimeFilter("at", "lt")

    class Meta:
        model = Note
        fields = ["kind"]

    def of_call(self, found: QuerySet, name: str, value: Any) -> QuerySet:
        return found.filter(
            anchor__in=call_ids.anchors_of(list(call_ids.calls_of([int(value)]).values()))
        )


class NoteViewSet(mixins.ListModelMixin, mixins.CreateModelMixin, GenericViewSet):
    """Notes and acknowledgements, newest first. Acknowledging again gives the first one."""

    read_permission = roles.WATCH
    write_permission = roles.ANNOTATE
    queryset = Note.objects.all()
    serializer_class = NoteSerializer
    filterset_class = NoteFilter
