"""`POST /api/v1/positions/`."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.db import InterfaceError, OperationalError
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from numbering.api.batches import MAX_BATCH as MAX_BATCH
from numbering.api.batches import read_batch
from sectors.node import addressing, tracking
from sectors.node.api.position_fields import PositionAnswerSerializer, PositionReportSerializer
from sectors.node.resolving import Position

CLOCK_SKEW = timedelta(seconds=5)  # a report so far ahead counts as made now

_REPORT = PositionReportSerializer()
_STALE = "A newer position is known. This one was kept as history."
_FUTURE = "It is dated in the future, so it was not stored. Check the sender's clock."
_UNKNOWN = "No radio held this number at that time, or trains of several other networks did."


def _one_or_many(name: str, serializer: Any) -> PolymorphicProxySerializer:
    choices = [serializer, serializer(many=True)]
    return PolymorphicProxySerializer(name, choices, resource_type_field_name=None, many=False)


class PositionsView(APIView):
    write_permission = "accounts.deliver"

    @extend_schema(
        request=_one_or_many("PositionReports", PositionReportSerializer),
        responses=_one_or_many("PositionAnswers", PositionAnswerSerializer),
        examples=[
            OpenApiExample(
                "A train on a track",
                {"train_number": "555", "track": "Main", "lat": 52.0, "lon": 5.03},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request) -> Response:
        """Takes one train position, or a list of them, and queues the sector updates they need."""
        body: Any = request.data
        if isinstance(body, list):
            return Response(_take(read_batch(body, "positions", _read)))
        return Response(_take([_read(body)])[0])

    def handle_exception(self, exc: Exception) -> Response:
        if not isinstance(exc, OperationalError | InterfaceError):
            return super().handle_exception(exc)
        again = {"detail": "The centre cannot store now. Try again."}
        return Response(again, status=503, headers={"Retry-After": "5"})


def _read(item: Any) -> dict[str, Any]:
    if not isinstance(item, dict):
        raise ValidationError({"detail": "Expected an object that names a train and a position."})
    return dict(_REPORT.run_validation(item))


def _take(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
    now = timezone.now()
    stated = {index: item.get("at", now) for index, item in enumerate(items)}
    times = {index: min(at, now) for index, at in stated.items() if at <= now + CLOCK_SKEW}

    def asked(field: str) -> addressing.Asked:
        return {i: (items[i][field], at) for i, at in times.items() if field in items[i]}

    meant = {index: [msisdn] for index, (msisdn, _) in asked("msisdn").items()}
    meant |= addressing.by_number(asked("functional_number"))
    meant |= addressing.by_train(asked("train_number"))
    pairs = [(index, msisdn) for index in sorted(meant) for msisdn in meant[index]]
    reports = [tracking.Report(msisdn, times[i], _position(items[i])) for i, msisdn in pairs]
    outcomes = defaultdict(list)
    for (index, _), outcome in zip(pairs, tracking.located(reports), strict=True):
        outcomes[index].append(outcome)
    return [
        _answer(meant.get(index, []), outcomes[index])
        if index in times
        else {"outcome": "future", "detail": _FUTURE}
        for index in stated
    ]


def _position(item: dict[str, Any]) -> Position:
    return Position(**{name: item[name] for name in Position._fields if name in item})


def _answer(msisdns: list[str], outcomes: list[tracking.Outcome]) -> dict[str, Any]:
    if not outcomes:
        return {"outcome": "unknown", "detail": _UNKNOWN}
    resolved, accepted = outcomes[0].resolved, any(outcome.accepted for outcome in outcomes)
    return {
        **({"outcome": "accepted"} if accepted else {"outcome": "stale", "detail": _STALE}),
        "msisdns": msisdns,
        "sectors": resolved.sectors,
        "method": resolved.method,
        "why": resolved.why,
        "update_queued": any(outcome.queued for outcome in outcomes),
    }
