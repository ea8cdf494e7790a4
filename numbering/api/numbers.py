from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from numbering import naming
from numbering.api.tracked import PlanningView, TrackedSerializer, TrackedViewSet
from numbering.models import NationalCode


class NumberPartSerializer(serializers.Serializer):
    digits = serializers.CharField()
    name = serializers.CharField()
    meaning = serializers.CharField()


class NumberReadingSerializer(serializers.Serializer):
    kind = serializers.CharField()
    text = serializers.CharField()
    when = serializers.CharField(help_text="Where the digits must have been seen.")
    parts = NumberPartSerializer(many=True)
    area = serializers.IntegerField(allow_null=True, help_text="The id of our area, if recorded.")


class NumberSerializer(serializers.Serializer):
    digits = serializers.CharField()
    valid = serializers.BooleanField()
    text = serializers.CharField(help_text="The likeliest reading.")
    readings = NumberReadingSerializer(many=True)
    decides = serializers.CharField(help_text="Empty unless there are several readings.")
    detail = serializers.CharField(help_text="What is wrong; empty for a valid number.")
    position = serializers.IntegerField(allow_null=True, help_text="The digit at fault, from 1.")


class NumberView(PlanningView):
    """Every reading of a number, which may hold spaces, dashes and a plus."""

    @extend_schema(responses={200: NumberSerializer, 400: NumberSerializer})
    def get(self, request: Request, digits: str) -> Response:
        lookup = naming.look_up(digits)
        found = lookup.explanation
        readings = [
            asdict(reading)
            | {
                "area": area.id if area else None,
                "parts": [asdict(part) | {"name": part.label} for part in reading.parts],
            }
            for reading, area in lookup.readings
        ]
        answer = {
            "digits": found.digits,
            "valid": bool(readings),
            "text": found.text,
            "readings": readings,
            "decides": found.decides,
            "detail": found.error,
            "position": found.position,
        }
        return Response(NumberSerializer(answer).data, status=200 if readings else 400)


class NationalCodeSerializer(TrackedSerializer):
    class Meta:
        model = NationalCode
        fields = ["id", "kind", "code", "name", "version"]


class NationalCodeViewSet(TrackedViewSet):
    """Our names for the function codes, group IDs and short codes that are for national use."""

    queryset = NationalCode.objects.all()
    serializer_class = NationalCodeSerializer
    filterset_fields = ["kind", "code"]
