from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from sectors.node import dialogue
from sectors.node.models.registry import Transport


class MsisdnField(s.RegexField):
    def __init__(self, **options: Any) -> None:
        faults = {"invalid": "An MSISDN is up to 15 digits, with or without a leading +."}
        super().__init__(r"^\+?[0-9]{1,15}$", error_messages=faults, **options)

    def run_validation(self, *given: Any, **named: Any) -> str:
        return str(super().run_validation(*given, **named)).removeprefix("+")


class _AnyText(s.CharField):
    """Accepts any text, because even a garbled string must be answered."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_blank=True, trim_whitespace=False, **options)
        self.validators = []


class UssdSerializer(s.Serializer):
    msisdn = MsisdnField(write_only=True)
    text = _AnyText(help_text="The USSD string.")


class UssdView(APIView):
    """Answers a radio's string. A refusal is an outcome code in `text`, with status 200."""

    write_permission = "accounts.deliver"

    @extend_schema(request=UssdSerializer, responses=UssdSerializer)
    def post(self, request: Request) -> Response:
        asked = UssdSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        msisdn, text = asked.validated_data["msisdn"], asked.validated_data["text"]
        return Response({"text": dialogue.answer(msisdn, text, Transport.HTTP)})
