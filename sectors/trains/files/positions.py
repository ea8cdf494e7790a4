"""Imports recorded positions. They are only stored: no radio moves, and no update is sent."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC
from typing import Any

from django import forms

from sectors.trains import deliveries, feed_options
from sectors.trains.deliveries import Delivery
from sectors.trains.files import position_tables
from sectors.trains.intake import PositionReport
from sectors.trains.wire import formats
from sectors.trains.wire.sightings import BadItem, Skipped, Unreadable, checked_number
from tabular import Problem, Refused, archives
from tabular.importing.importer import TABLES, Importer, Options, Source
from tabular.importing.preview import Entry, Preview

_HEADINGS = ("Train", "Time", "Place", "Speed")
_NAMED = 50  # skipped items


class PositionOptions(Options):
    zone = forms.CharField(
        label="Time zone",
        required=False,
        max_length=60,
        help_text="Such as Europe/Berlin, for times that state none.",
    )
    train = forms.CharField(
        required=False, max_length=60, help_text="Its number, for a table that names no train."
    )
    train_field = forms.CharField(
        required=False,
        max_length=60,
        help_text="Where a feed has the train's number: an element of SIRI, or vehicle.id, "
        "vehicle.label, trip_id or entity.id in GTFS-Realtime.",
    )

    def clean_train(self) -> str:
        try:
            return checked_number(text) if (text := self.cleaned_data["train"]) else ""
        except BadItem as error:
            raise forms.ValidationError(str(error)) from None


class LocalPositionOptions(PositionOptions):
    """Options for the command only, since a page must not read files on the server."""

    gtfs = forms.CharField(
        required=False, help_text="A static GTFS, whose trip_short_name is the train's number."
    )


def preview(source: Source, options: Mapping[str, Any]) -> Preview:
    delivery = _read(source, options)
    receipt = deliveries.store(delivery, live=False, dry_run=True)
    if receipt.skipped and not (receipt.stored or receipt.repeated):
        problems = [Problem(None, None, str(skipped)) for skipped in receipt.skipped]
        return Preview(refused=problems, notes=receipt.notes)
    notes = [f"Read as {receipt.format}.", *receipt.notes]
    notes += [f"Skipped {skipped}" for skipped in receipt.skipped[:_NAMED]]
    if receipt.skipped:
        more = f" The first {_NAMED} are named." * (len(receipt.skipped) > _NAMED)
        notes.append(_skipped(len(receipt.skipped)) + more)
    return Preview(
        _HEADINGS,
        added=list(map(_entry, receipt.stored)),
        unchanged=list(map(_entry, receipt.repeated)),
        notes=notes,
        payload=Delivery(receipt.format, receipt.stored, receipt.skipped),
    )


def apply(previewed: Preview, actor: str) -> Sequence[str]:
    receipt = deliveries.store(previewed.payload, live=False)
    return [_skipped(len(receipt.skipped))] if receipt.skipped else []


def _read(source: Source, options: Mapping[str, Any]) -> Delivery:
    data = archives.gunzip(source.data) if source.data.startswith(archives.GZIP) else source.data
    try:
        chosen = feed_options.choose(
            options["train_field"], options.get("gtfs", ""), options["zone"]
        )
        if formats.syntax_of(data) is None:
            return position_tables.read(source, options, chosen)
        if options["train"]:
            raise Refused("A feed names its trains. Leave out the option “train”.")
        delivery = deliveries.read(data, chosen)
    except Unreadable as error:
        raise Refused(str(error)) from None
    delivery.skipped += [Skipped(r.item, "It has no time.") for r in delivery.reports if not r.at]
    delivery.reports = [report for report in delivery.reports if report.at]
    return delivery


def _skipped(count: int) -> str:
    return f"{count:,} item{'s' * (count != 1)} skipped."


def _entry(report: PositionReport) -> Entry:
    place, (unit, _, number) = report.position, report.item.partition(" ")
    parts = (
        place.lat is not None and f"{place.lat:.6f}, {place.lon:.6f}",
        place.accuracy is not None and f"within {place.accuracy:,} m",
        place.track and f"track {place.track}",
        place.balise and f"balise {place.balise}",
        place.lac is not None and f"cell {place.lac}-{place.ci}",
    )
    shown = (
        report.train_number or report.functional_number or f"MSISDN {report.msisdn}",
        report.at.astimezone(UTC).isoformat(" ") if report.at else "",
        " ".join(part for part in parts if part),
        "" if place.speed is None else f"{place.speed} km/h",
    )
    return Entry(int(number) if unit == "row" else None, shown)


POSITIONS = Importer(
    "positions",
    "Import train positions",
    position_tables.position_columns(),
    preview,
    apply,
    PositionOptions,
    lead="Adds recorded positions as history. An item that cannot be read is skipped and named.",
    formats=f"GTFS-Realtime, SIRI-VM, TAF TSI, JSON, {TABLES}",
)
LOCAL_POSITIONS = replace(POSITIONS, options=LocalPositionOptions)
