"""Stored messages as they came: a confirmation's, a call's signalling, and the unreadable ones."""

from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.views import raw_messages
from acknowledgement_centre.confirmations.models import Message
from tabular.importing.api import DownloadView


class MessageSerializer(serializers.ModelSerializer):
    kind = serializers.CharField()
    transport = serializers.CharField()
    uui = serializers.SerializerMethodField(help_text="In hex. Null if it came with none.")
    text = serializers.CharField(source="shown.text", help_text="With unprintable octets escaped.")
    shortened = serializers.BooleanField(
        source="shown.shortened", help_text="`messages/ID/raw/` has all of it."
    )
    route = serializers.CharField(source="shown.route", help_text="Of a mirrored message.")

    class Meta:
        model = Message
        fields = [
            *("id", "kind", "received_at", "stored_at", "transport", "peer", "origin", "msisdn"),
            *("answer", "fault", "uui", "text", "shortened", "route"),
        ]

    def get_uui(self, message: Message) -> str | None:
        return None if message.uui is None else message.uui[: raw_messages.SHOWN_OCTETS].hex()

    def to_representation(self, instance: Any) -> Any:
        instance.shown = raw_messages.show(instance)
        return super().to_representation(instance)


class UnreadableSerializer(MessageSerializer):
    reason = serializers.CharField()

    class Meta(MessageSerializer.Meta):
        fields = [*MessageSerializer.Meta.fields, "reason"]


class _Messages(ListAPIView):
    read_permission = roles.WATCH
    queryset = Message.objects.none()
    serializer_class = MessageSerializer
    ordering = ["received_at", "id"]


class AttemptsView(_Messages):
    """Each attempt of one confirmation, the first to arrive first."""

    def get_queryset(self) -> QuerySet[Message]:
        confirmation = get_object_or_404(Confirmation, attempts__message=self.kwargs["pk"])
        return raw_messages.attempts_of(confirmation)


class SignallingView(_Messages):
    """The mirrored SIP messages of one call, the first to arrive first."""

    def get_queryset(self) -> QuerySet[Message]:
        call = get_object_or_404(Call.objects.once_known_as(self.kwargs["pk"]))
        return raw_messages.signalling_of(call)


class UnreadableView(_Messages):
    """Stored messages that hold no confirmation, the last stored first."""

    queryset = Message.objects.filter(unreadable__isnull=False).annotate(
        reason=F("unreadable__reason")
    )
    serializer_class = UnreadableSerializer
    ordering = ["-id"]


class RawMessageView(DownloadView):
    read_permission = roles.WATCH

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The very octets that were delivered."""
        return raw_messages.download(get_object_or_404(Message, id=pk))


urlpatterns = [
    path("confirmations/<int:pk>/messages/", AttemptsView.as_view(), name="attempts"),
    path("calls/<int:pk>/signalling/", SignallingView.as_view(), name="call-signalling"),
    path("messages/unreadable/", UnreadableView.as_view(), name="unreadable"),
    path("messages/<int:pk>/raw/", RawMessageView.as_view(), name="raw-message"),
]
