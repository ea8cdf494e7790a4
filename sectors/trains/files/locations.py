"""Imports the primary location codes by which TAF TSI messages say where a train is."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from sectors.plan.files import coordinates
from sectors.plan.files.formats import MapOptions
from sectors.trains.files import columns
from sectors.trains.models import Location
from sectors.trains.wire.sightings import WORST_ACCURACY
from tabular import Column, Refused, values
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Difference, Entry, Preview

# A train is reported anywhere between a station's entry signals, and is itself up to 750 m long.
DEFAULT_RADIUS = 1_500  # metres
_HEADINGS = ("Country", "Code", "Name", "Latitude", "Longitude", "Radius")
_FIELDS = ("name", "lat", "lon", "radius")
_AXES = ("lat", "lon")


class LocationOptions(MapOptions):
    country = forms.RegexField(
        "^[A-Za-z]{2}$",
        required=False,
        help_text="Two letters, such as NL, for codes that name no country.",
        error_messages={"invalid": "Give two letters, such as NL."},
    )


def location_columns(options: Mapping[str, Any]) -> list[Column]:
    country = ("CountryCodeISO", "country code", "country ISO code")
    code = ("LocationPrimaryCode", "primary code", "primary location code", "location code", "PLC")
    name = ("PrimaryLocationName", "location name", "location")
    reach = f"Metres within which a train reported there is; by default {DEFAULT_RADIUS:,}"
    return [
        Column("country", values.text, country, help="Two letters", example="NL"),
        Column("code", columns.label, code, True, "Up to five digits, or such as NL00621", "621"),
        Column("name", values.text, name, example="Utrecht Centraal"),
        *coordinates.position_columns(options),
        Column("radius", values.integer(1, WORST_ACCURACY), ("accuracy",), help=reach),
    ]


def preview(source: Source, options: Mapping[str, Any]) -> Preview:
    table = source.table(location_columns(options), options)
    if absent := [axis for axis in _AXES if axis not in table.present]:
        needed = f"This column is needed. The file's headings are {source.headings.listing()}."
        raise Refused(table.problem(None, axis, needed) for axis in absent)
    coordinates.locate(table, options)
    known = {(row.country, row.code): row for row in Location.objects.all()}
    found, unplaced = Preview(_HEADINGS, notes=table.notes, payload=[]), 0
    seen: dict[tuple[str, int], tuple[int, Entry]] = {}
    for row in table.rows:
        cells = row.values
        if not (cells["lat"] or cells["lon"]):
            unplaced += 1
            continue
        if None in (cells["lat"], cells["lon"]):
            continue  # `locate` has named it
        try:
            key = _key(cells, options["country"])
        except ValueError as error:
            table.problems.append(table.problem(row.number, "code", str(error)))
            continue
        old = known.get(key)
        new = _location(key, cells, old)
        entry = Entry(row.number, _shown(new))
        if key in seen:
            if seen[key][1].values != entry.values:
                fault = f"Row {seen[key][0]} gives this code other values. Keep one of the two."
                table.problems.append(table.problem(row.number, "code", fault))
            continue
        seen[key] = row.number, entry
        if old and _shown(old) == entry.values:
            found.unchanged.append(entry)
            continue
        found.payload.append(new)
        if old:
            pairs = zip(_HEADINGS, _shown(old), entry.values, strict=True)
            changes = tuple(Difference(*pair) for pair in pairs if pair[1] != pair[2])
            found.changed.append(entry._replace(differences=changes))
        else:
            found.added.append(entry)
    if unplaced:
        found.notes.append(f"Rows left out for having no coordinates: {unplaced:,}.")
    found.refused = table.problems
    return found


def apply(previewed: Preview, actor: str) -> Sequence[str]:
    Location.objects.bulk_create(
        previewed.payload,
        batch_size=2000,
        update_conflicts=True,
        update_fields=_FIELDS,
        unique_fields=["country", "code"],
    )
    return []


def _key(cells: Mapping[str, Any], default_country: str) -> tuple[str, int]:
    if not (match := re.fullmatch(r"([A-Z]{2})?[- ]?([0-9]{1,5})", cells["code"].upper())):
        raise ValueError(f"“{cells['code'][:40]}” is not a code of up to five digits.")
    country = (cells["country"] or match[1] or default_country).upper()
    if not country:
        raise ValueError("Give its country, in a column or in the option “country”.")
    if not re.fullmatch("[A-Z]{2}", country):
        raise ValueError(f"Its country, “{country[:40]}”, should be two letters, such as NL.")
    if match[1] not in (None, country):
        raise ValueError(f"The code is of {match[1]}, but its country is {country}.")
    return country, int(match[2])


def _location(key: tuple[str, int], cells: Mapping[str, Any], old: Location | None) -> Location:
    """A name or a radius that the file does not give stays as it was."""
    return Location(
        country=key[0],
        code=key[1],
        name=cells["name"] or (old.name if old else ""),
        lat=round(cells["lat"], 6),
        lon=round(cells["lon"], 6),
        radius=cells["radius"] or (old.radius if old else DEFAULT_RADIUS),
    )


def _shown(row: Location) -> tuple[str, ...]:
    return (row.country, str(row.code), *(str(getattr(row, name)) for name in _FIELDS))


LOCATIONS = Importer(
    "locations",
    "Import location codes",
    location_columns({}),
    preview,
    apply,
    LocationOptions,
    lead="Where each primary location of TAF TSI lies. Stored positions keep the place they had.",
)
