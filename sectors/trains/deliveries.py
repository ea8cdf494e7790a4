"""Reads a document of positions in any format and stores it. A bad item is skipped."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any

from rest_framework.exceptions import ValidationError

from sectors.node.positions.sector_lists import Position
from sectors.trains import intake
from sectors.trains.api.position_serializers import PositionReportSerializer
from sectors.trains.intake import Fate, PositionReport
from sectors.trains.models import Location
from sectors.trains.wire import formats, sightings
from sectors.trains.wire.sightings import Choices, Document, Skipped, Unreadable

FUTURE = "It is dated in the future, so it was not stored. Check the sender's clock."
_AT_ONCE = 500  # reports, whose radios' USSD waits meanwhile
_FIELDS = frozenset(PositionReportSerializer().fields)


@dataclass(slots=True)
class Delivery:
    format: str
    reports: list[PositionReport] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    made_at: datetime | None = None


@dataclass(slots=True)
class Receipt:
    format: str
    skipped: list[Skipped]
    notes: list[str]
    stored: list[PositionReport] = field(default_factory=list)
    repeated: list[PositionReport] = field(default_factory=list)
    made_at: datetime | None = None


def read(data: bytes, choices: Choices) -> Delivery:
    """Raises `Unreadable`."""
    data = formats.unpack(data)
    if formats.syntax_of(data) is formats.Syntax.JSON:
        return _from_json(data)
    return _placed(formats.read(data, choices))


def store(delivery: Delivery, *, live: bool = True, dry_run: bool = False) -> Receipt:
    receipt = Receipt(delivery.format, list(delivery.skipped), list(delivery.notes))
    receipt.made_at = delivery.made_at
    # A dry run stores nothing, so it finds repeats only within one batch.
    size = len(delivery.reports) + 1 if dry_run else _AT_ONCE
    # The newest go first, so that a backlog does not send a radio sectors that it has left.
    reports = delivery.reports
    if live and len(reports) > size:
        reports = sorted(reports, key=lambda r: -r.at.timestamp() if r.at else float("-inf"))
    nowhere = 0
    for start in range(0, len(reports), size):
        batch = reports[start : start + size]
        results = intake.take(batch, live=live, dry_run=dry_run)
        for report, result in zip(batch, results, strict=True):
            if result.fate is Fate.FUTURE:
                receipt.skipped.append(Skipped(report.item, FUTURE))
            else:
                (receipt.stored if result.is_new else receipt.repeated).append(report)
            nowhere += result.fate is Fate.NO_PLACE
    if nowhere:
        receipt.notes.append(f"Positions at 0,0, which are kept but are no place: {nowhere:,}.")
    return receipt


def report_of(item: Any, label: str = "") -> PositionReport:
    """Builds a report from the centre's own JSON format. Raises `ValidationError`."""
    if not isinstance(item, dict):
        raise ValidationError({"detail": "Expected an object that names a train and a position."})
    given = dict(_serializer_of(_FIELDS.intersection(item)).run_validation(item))
    position = Position(**{name: given.pop(name) for name in Position._fields if name in given})
    return PositionReport(position, item=label, **given)


@lru_cache(64)
def _serializer_of(names: frozenset[str]) -> PositionReportSerializer:
    """Every field is optional, and one that is absent takes as long to skip as to check."""
    serializer = PositionReportSerializer()
    for name in _FIELDS - names:
        del serializer.fields[name]
    return serializer


def _from_json(data: bytes) -> Delivery:
    if data.count(b"{") + data.count(b"[") > 2 * sightings.MOST_ITEMS:
        raise Unreadable(sightings.TOO_MANY)
    try:
        body = json.loads(data)
    except (ValueError, RecursionError):
        raise Unreadable("The JSON is damaged or incomplete.") from None
    if isinstance(body, dict) and body.keys() & {"Siri", "entity", "header"}:
        raise Unreadable("Ask the publisher for SIRI as XML, or for GTFS-Realtime as protobuf.")
    items = body if isinstance(body, list) else [body]
    if len(items) > sightings.MOST_ITEMS:
        raise Unreadable(sightings.TOO_MANY)
    delivery = Delivery("JSON")
    for index, item in enumerate(items):
        try:
            delivery.reports.append(report_of(item, f"item {index}"))
        except ValidationError as error:
            delivery.skipped.append(Skipped(f"item {index}", _in_words(error.detail)))
    return delivery


def _in_words(faults: Any) -> str:
    return " ".join(
        f"{name}: {' '.join(fault)}" if isinstance(fault, list) else f"{fault}"
        for name, fault in faults.items()
    )


def _placed(document: Document) -> Delivery:
    """Gives each coded location its coordinates, as they stand in the table today."""
    delivery = Delivery(document.format, [], list(document.skipped), list(document.notes))
    delivery.made_at = document.made_at
    codes = {seen.location[1] for seen in document.sightings if seen.location}
    known = {(row.country, row.code): row for row in Location.objects.filter(code__in=list(codes))}
    for seen in document.sightings:
        lat, lon, accuracy = seen.lat, seen.lon, seen.accuracy
        if seen.location:
            if (row := known.get(seen.location)) is None:
                country, code = seen.location
                reason = f"Location {country} {code} is not known. Import the location codes."
                delivery.skipped.append(Skipped(seen.item, reason))
                continue
            lat, lon, accuracy = row.lat, row.lon, row.radius
        position = Position(None, None, lat, lon, accuracy, speed=seen.speed, heading=seen.heading)
        report = PositionReport(position, seen.at, train_number=seen.train_number, item=seen.item)
        delivery.reports.append(report)
    return delivery
