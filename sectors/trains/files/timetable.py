"""Imports one day of a GTFS timetable."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.utils import timezone

from sectors.plan.publishing import counted
from sectors.trains.models import Timetable
from sectors.trains.timetable import runs
from sectors.trains.wire import gtfs_schedule
from sectors.trains.wire.gtfs_schedule import ServiceDay, Trip
from tabular import Refused, archives
from tabular.importing.importer import Importer, Options, Source
from tabular.importing.preview import Entry, Preview

_HEADINGS = ("Train", "From", "Leaves", "To", "Arrives")


class TimetableOptions(Options):
    day = forms.DateField(
        required=False,
        input_formats=["%Y-%m-%d"],
        help_text="Such as 2026-03-04. By default the day with the most trains.",
    )

    def clean_day(self) -> Any:
        if (day := self.cleaned_data["day"]) and day.year < 1900:
            raise forms.ValidationError("Give a day of the timetable, such as 2026-03-04.")
        return day


def preview(source: Source, options: Mapping[str, Any]) -> Preview:
    files = archives.unzip(source.data) if source.data.startswith(archives.ZIP) else None
    if files is None:
        raise Refused("This is not a GTFS timetable. Give the zip as the railway publishes it.")
    if encoding := options["encoding"]:
        files = _in_utf_8(files, encoding)
    try:
        day = gtfs_schedule.read(files, options["day"])
    except gtfs_schedule.MalformedTimetable as error:
        raise Refused(str(error)) from None
    paths, laid_out = runs.lay_out(day)
    parts = {"stations": runs.stations(day), "paths": paths, "runs": laid_out}
    digest = hashlib.sha256(json.dumps([str(day.day), parts]).encode()).hexdigest()
    row = Timetable(
        filename=source.filename, day=day.day, trains=len(day.trips), digest=digest, **parts
    )
    entries = [_entry(trip) for trip in sorted(day.trips, key=lambda t: t.halts[0].departure or 0)]
    found = Preview(_HEADINGS, notes=list(_notes(day, len(row.stations))), payload=row)
    old = Timetable.objects.only("filename", "day", "digest").first()
    if old and old.digest == digest:
        found.unchanged, found.payload = entries, None
        return found
    found.added = entries
    if old:
        found.effects.append(f"It replaces the timetable of {old.day} from {old.filename}.")
    return found


def apply(previewed: Preview, actor: str) -> Sequence[str]:
    if row := previewed.payload:
        row.actor, row.imported_at = actor, timezone.now()
        row.save()
    return []


def _in_utf_8(files: Mapping[str, bytes], encoding: str) -> dict[str, bytes]:
    """GTFS requires UTF-8, but not every feed keeps to it."""
    try:
        return {name: data.decode(encoding, "replace").encode() for name, data in files.items()}
    except (LookupError, ValueError):
        raise Refused(f"“{encoding}” is not a known encoding. Give one such as cp1250.") from None


def _notes(day: ServiceDay, stations: int) -> Iterator[str]:
    yield f"The day is {day.day:%A} {day.day}, with halts at {counted(stations, 'station')}."
    counts = {
        "Trains of the day before that run past midnight, and are counted": len(day.overnight),
        "Trains with no shape, which are taken to run straight from halt to halt": sum(
            trip.shape not in day.shapes for trip in day.trips
        ),
        "Trips left out for not being trains": day.not_rail,
        "Trains left out for having no times at their first and last halts": day.untimed,
    }
    yield from (f"{what}: {count:,}." for what, count in counts.items() if count)


def _entry(trip: Trip) -> Entry:
    first, last = trip.halts[0], trip.halts[-1]
    ends = first.stop.name, _clock(first.departure or 0), last.stop.name, _clock(last.arrival or 0)
    return Entry(None, (trip.number, *ends))


def _clock(seconds: int) -> str:
    days, minutes = divmod(seconds // 60, 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" (+{days})" if days else "")


TIMETABLE = Importer(
    "timetable",
    "Import a timetable",
    (),
    preview,
    apply,
    TimetableOptions,
    lead="One day of trains, to show what a plan spares. Its stations label the map.",
    formats="a GTFS zip",
)
