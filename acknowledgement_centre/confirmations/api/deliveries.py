"""`POST /api/v1/confirmations/`."""

import logging
from typing import Any

from django.db import Error as DatabaseError
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from ac_core.api.batches import MAX_BATCH
from acknowledgement_centre.accounts import roles
from acknowledgement_centre.confirmations import delivery, intake
from acknowledgement_centre.confirmations.api import serializers
from acknowledgement_centre.confirmations.wire.uui import Answer

log = logging.getLogger(__name__)

_RAW, _DECODED = serializers.RawDeliverySerializer, serializers.DecodedDeliverySerializer
_ANSWERS = PolymorphicProxySerializer(
    "Answers",
    [serializers.AnswerSerializer, serializers.AnswerSerializer(many=True)],
    resource_type_field_name=None,
    many=False,
)


def _answer(answer: Answer, reason: str) -> dict[str, str]:
    body = {"ack": answer.value, "uui": answer.uui.hex()}
    return {**body, "reason": reason} if reason else body


class DeliveryViewSet(GenericViewSet):
    write_permission = roles.DELIVER

    @extend_schema(
        request=PolymorphicProxySerializer(
            "Deliveries",
            [_RAW, _DECODED, _RAW(many=True), _DECODED(many=True)],
            resource_type_field_name=None,
            many=False,
        ),
        responses={200: _ANSWERS, 503: _ANSWERS},
        examples=[
            OpenApiExample(
                "An initiator",
                {
                    "msisdn": "31840012345",
                    "uui": "00030D2C01003200000005101932249905063021005505F1",
                },
                request_only=True,
            )
        ],
    )
    def create(self, request: Request) -> Response:
        """Stores one confirmation, or a list of them, and then gives the answer for each radio."""
        body: Any = request.data
        peer, now = request.user.get_username(), timezone.now()
        if isinstance(body, list):
            arrivals = delivery.arrivals_from_batch(body, peer, now)
        else:
            arrivals = [delivery.arrival_from(body, peer, now)]
        intake.store(arrivals)
        answers = [_answer(Answer(arrival.answer), arrival.fault) for arrival in arrivals]
        return Response(answers if isinstance(body, list) else answers[0])

    def handle_exception(self, exc: Exception) -> Response:
        """NACK-1 also when the token cannot be checked: that gives nothing away."""
        if not (isinstance(exc, DatabaseError) and self.request.method == "POST"):
            return super().handle_exception(exc)
        log.warning("Answering NACK-1, because the database is away: %s", exc)
        try:
            body: Any = self.request.data
        except APIException as refusal:
            return super().handle_exception(refusal)
        again = _answer(Answer.NACK_1, "The centre cannot store now. Try again.")
        answers = [again] * min(len(body), MAX_BATCH) if isinstance(body, list) else again
        return Response(answers, status=503, headers={"Retry-After": "5"})
