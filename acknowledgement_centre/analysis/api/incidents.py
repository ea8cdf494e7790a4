from typing import Any

from django.db import transaction
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.api.corrections import (
    LARGEST_ID,
    CorrectionSerializer,
    refusal_as_400,
)
from acknowledgement_centre.analysis.api.search import AnyAccept
from acknowledgement_centre.analysis.forms.incidents import LONGEST_REASON
from acknowledgement_centre.analysis.incidents import contents, exports, journal
from acknowledgement_centre.analysis.models import Incident, IncidentEntry
from acknowledgement_centre.analysis.models.incidents import LONGEST_TEXT
from acknowledgement_centre.calls.api.calls import CallSerializer
from acknowledgement_centre.evidence import access_log


class IncidentSerializer(serializers.ModelSerializer):
    class Meta:
        model = Incident
        fields = ["id", "title", "summary", "status", "opened_at", "opened_by"]
        read_only_fields = ["opened_at", "opened_by"]


class IncidentEntrySerializer(serializers.ModelSerializer):
    action = serializers.ChoiceField(IncidentEntry.Kind.choices, source="kind")
    call = serializers.IntegerField(source="anchor", allow_null=True, help_text="Its id then.")

    class Meta:
        model = IncidentEntry
        fields = ["at", "actor", "action", "call", "text"]


class IncidentFileSerializer(IncidentSerializer):
    calls = CallSerializer(source="held.calls", many=True)
    journal = IncidentEntrySerializer(source="held.entries", many=True)
    corrections = CorrectionSerializer(source="held.corrections", many=True)

    class Meta(IncidentSerializer.Meta):
        fields = [*IncidentSerializer.Meta.fields, "calls", "journal", "corrections"]


class IncidentCallSerializer(serializers.Serializer):
    call = serializers.IntegerField(min_value=1, max_value=LARGEST_ID)


class IncidentRemovalSerializer(IncidentCallSerializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)


class IncidentNoteSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=LONGEST_TEXT)


class IncidentViewSet(ListModelMixin, GenericViewSet):
    """Incident files. Nothing is deleted: every change is an entry of the file's journal."""

    read_permission = write_permission = roles.ANALYSE
    queryset = Incident.objects.all()
    serializer_class = IncidentSerializer
    filterset_fields = ["status"]
    lookup_value_regex = "[0-9]{1,18}"
    content_negotiation_class = AnyAccept

    @extend_schema(responses=IncidentFileSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        return self._file(self.get_object())

    @extend_schema(responses={201: IncidentFileSerializer})
    def create(self, request: Request) -> Response:
        data = self._given(IncidentSerializer)
        with transaction.atomic():
            incident = journal.open_incident(data["title"], data.get("summary", ""), self._actor)
            journal.set_status(incident, data.get("status", incident.status), self._actor)
        return self._file(incident, status=201)

    @extend_schema(responses=IncidentFileSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Changes the title or the summary, and closes or reopens the file."""
        incident, data = self.get_object(), self._given(IncidentSerializer, partial=True)
        with refusal_as_400(), transaction.atomic():
            if data.get("status") == Incident.Status.OPEN:
                journal.set_status(incident, data["status"], self._actor)
            if data.keys() & {"title", "summary"}:
                words = data.get("title", incident.title), data.get("summary", incident.summary)
                journal.describe(incident, *words, self._actor)
            if data.get("status") == Incident.Status.CLOSED:
                journal.set_status(incident, data["status"], self._actor)
        return self._file(incident)

    @extend_schema(request=IncidentCallSerializer, responses=IncidentFileSerializer)
    @action(detail=True, methods=["post"], url_path="add-call")
    def add_call(self, request: Request, pk: str) -> Response:
        incident, data = self.get_object(), self._given(IncidentCallSerializer)
        with refusal_as_400():
            journal.add_call(incident, data["call"], self._actor)
        return self._file(incident)

    @extend_schema(request=IncidentRemovalSerializer, responses=IncidentFileSerializer)
    @action(detail=True, methods=["post"], url_path="remove-call")
    def remove_call(self, request: Request, pk: str) -> Response:
        incident, data = self.get_object(), self._given(IncidentRemovalSerializer)
        with refusal_as_400():
            journal.remove_call(incident, data["call"], data["reason"], self._actor)
        return self._file(incident)

    @extend_schema(request=IncidentNoteSerializer, responses=IncidentFileSerializer)
    @action(detail=True, methods=["post"], url_path="add-note")
    def add_note(self, request: Request, pk: str) -> Response:
        incident, data = self.get_object(), self._given(IncidentNoteSerializer)
        with refusal_as_400():
            journal.add_note(incident, data["text"], self._actor)
        return self._file(incident)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def report(self, request: Request, pk: str) -> HttpResponseBase:
        with refusal_as_400():
            return exports.report(request, self.get_object())

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def bundle(self, request: Request, pk: str) -> HttpResponseBase:
        """The report and every raw message, signed."""
        with refusal_as_400():
            return exports.bundle(request, self.get_object())

    @property
    def _actor(self) -> str:
        return self.request.user.get_username()

    def _given(self, kind: type[serializers.Serializer], partial: bool = False) -> dict[str, Any]:
        given = kind(data=self.request.data, partial=partial)
        given.is_valid(raise_exception=True)
        return given.validated_data

    def _file(self, incident: Any, status: int = 200) -> Response:
        access_log.record(self.request, "read", f"incident {incident.pk}")
        incident.held = contents.gather(incident)
        return Response(IncidentFileSerializer(incident).data, status=status)
