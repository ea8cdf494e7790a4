from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.forms.incidents import LONGEST_REASON
from acknowledgement_centre.calls import corrections
from acknowledgement_centre.calls.models import Correction

LARGEST_ID = 10**18 - 1


@contextmanager
def refusal_as_400() -> Iterator[None]:
    try:
        yield
    except ValidationError as refusal:
        raise serializers.ValidationError({"detail": " ".join(refusal.messages)}) from None


class CorrectionSerializer(serializers.ModelSerializer):
    confirmation = serializers.IntegerField(source="message", min_value=1, max_value=LARGEST_ID)
    call = serializers.IntegerField(
        source="target",
        allow_null=True,
        min_value=1,
        max_value=LARGEST_ID,
        help_text="The call to move it to. Null undoes the move.",
    )
    reason = serializers.CharField(max_length=LONGEST_REASON)

    class Meta:
        model = Correction
        fields = ["id", "confirmation", "call", "left", "reason", "actor", "at"]
        read_only_fields = ["left", "actor", "at"]


class CorrectionViewSet(ListModelMixin, GenericViewSet):
    """Confirmations that analysts moved to another call, the latest first."""

    read_permission = write_permission = roles.ANALYSE
    queryset = Correction.objects.all()
    serializer_class = CorrectionSerializer

    @extend_schema(responses={201: CorrectionSerializer})
    def create(self, request: Request) -> Response:
        """Moves a confirmation, or undoes its move."""
        given = CorrectionSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        data, actor = given.validated_data, request.user.get_username()
        with refusal_as_400():
            if data["target"] is None:
                made = corrections.undo(data["message"], data["reason"], actor)
            else:
                made = corrections.move(data["message"], data["target"], data["reason"], actor)
        return Response(CorrectionSerializer(made).data, status=201)
