"""`POST /api/v1/positions/`."""

from typing import Any

from django.db import InterfaceError, OperationalError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ac_core.api.batches import read_batch
from sectors.trains import deliveries, feed_options, intake
from sectors.trains.api.position_parser import AnyFormatParser
from sectors.trains.api.position_serializers import (
    FeedAnswerSerializer,
    PositionAnswerSerializer,
    PositionReportSerializer,
)
from sectors.trains.feeds import liveness
from sectors.trains.intake import Fate, PositionReport, PositionResult
from sectors.trains.wire.sightings import Skipped, Unreadable

_NAMED = 100  # skipped items
_DETAILS = {
    Fate.STALE: "A newer position is known. This one was kept as history.",
    Fate.FUTURE: deliveries.FUTURE,
    Fate.UNKNOWN: "No radio held this number at that time, or trains of several other networks "
    "did. The position was stored under the number.",
    Fate.NO_PLACE: "The coordinates 0,0 are no place. The report was stored, and moves nothing.",
}
_REFUSED = "It is malformed, so it was not stored."


class PositionQuerySerializer(serializers.Serializer):
    skip_malformed = serializers.BooleanField(
        default=False, help_text="Stores the rest of a JSON list that has malformed items."
    )
    train_field = serializers.CharField(
        default="", max_length=60, help_text="Where a feed has the train's number."
    )
    zone = serializers.CharField(
        default="", max_length=60, help_text="The time zone of a feed's times that state none."
    )


def _one_or_many(name: str, serializer: Any, *others: Any) -> PolymorphicProxySerializer:
    kinds = [serializer, serializer(many=True), *others]
    return PolymorphicProxySerializer(name, kinds, resource_type_field_name=None, many=False)


class PositionsView(APIView):
    write_permission = "accounts.deliver"
    parser_classes = [AnyFormatParser]

    @extend_schema(
        parameters=[PositionQuerySerializer],
        request={
            "application/json": _one_or_many("PositionReports", PositionReportSerializer),
            "application/x-protobuf": OpenApiTypes.BINARY,
            "application/xml": OpenApiTypes.BINARY,
        },
        responses=_one_or_many("PositionAnswers", PositionAnswerSerializer, FeedAnswerSerializer),
        examples=[
            OpenApiExample(
                "A train on a track",
                {"train_number": "555", "track": "Main", "lat": 52.0, "lon": 5.03},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request) -> Response:
        """Takes one train position, a list of them, or a GTFS-Realtime, SIRI-VM or TAF TSI
        document, and queues the sector updates they need."""
        body: Any = request.data
        query: dict[str, Any] = {"skip_malformed": False, "train_field": "", "zone": ""}
        if request.query_params:
            query = PositionQuerySerializer().run_validation(request.query_params.dict())
        if isinstance(body, bytes):
            return Response(_take_feed(request, body, query))
        if isinstance(body, list):
            read = _report_or_faults if query["skip_malformed"] else deliveries.report_of
            return Response(_take(request, read_batch(body, "positions", read)))
        return Response(_take(request, [deliveries.report_of(body)])[0])

    def handle_exception(self, exc: Exception) -> Response:
        if not isinstance(exc, OperationalError | InterfaceError):
            return super().handle_exception(exc)
        again = {"detail": "The centre cannot store now. Try again."}
        return Response(again, status=503, headers={"Retry-After": "5"})


def _report_or_faults(item: Any) -> Any:
    try:
        return deliveries.report_of(item)
    except ValidationError as error:
        return error.detail


def _take(request: Request, items: list[Any]) -> list[dict[str, Any]]:
    """Each item is a report, or the faults that kept it from being one."""
    reports = {index: item for index, item in enumerate(items) if isinstance(item, PositionReport)}
    results = dict(zip(reports, intake.take(list(reports.values())), strict=True))
    answers = [
        _answer(results[index])
        if index in results
        else {"outcome": "refused", "detail": _REFUSED, "faults": item}
        for index, item in enumerate(items)
    ]
    if source := liveness.sender(request.user.get_username()):
        receipt = deliveries.Receipt("JSON", [], [])
        for index, answer in enumerate(answers):
            if answer["outcome"] in ("refused", Fate.FUTURE):
                receipt.skipped.append(Skipped(f"item {index}", answer["detail"]))
            else:
                receipt.stored.append(items[index])
        liveness.heard(source, receipt)
    return answers


def _answer(result: PositionResult) -> dict[str, Any]:
    answer: dict[str, Any] = {"outcome": result.fate.value}
    if result.fate in _DETAILS:
        answer["detail"] = _DETAILS[result.fate]
    if result.msisdns and result.resolved:
        answer |= {
            "msisdns": result.msisdns,
            "sectors": result.resolved.sectors,
            "method": result.resolved.method,
            "why": result.resolved.why,
            "update_queued": result.queued,
        }
    return answer


def _take_feed(request: Request, data: bytes, query: dict[str, Any]) -> dict[str, Any]:
    source = liveness.sender(request.user.get_username())
    try:
        chosen = feed_options.choose(query["train_field"], zone=query["zone"])
        receipt = deliveries.store(deliveries.read(data, chosen))
    except Unreadable as error:
        if source:
            liveness.failed(source, str(error))
        raise ParseError(str(error)) from None
    if source:
        liveness.heard(source, receipt)
    return {
        "format": receipt.format,
        "stored": len(receipt.stored),
        "repeated": len(receipt.repeated),
        "skipped": len(receipt.skipped),
        "skipped_items": [{"item": s.item, "reason": s.reason} for s in receipt.skipped[:_NAMED]],
        "notes": receipt.notes,
    }
