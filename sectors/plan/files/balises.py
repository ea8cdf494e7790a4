"""Imports balises."""

from collections.abc import Mapping
from typing import Any

from sectors.plan.files import bulk_write, coordinates, editions, formats, shapes
from sectors.plan.files.comparison import Fault, compare, short_text
from sectors.plan.files.stored import State
from sectors.plan.models import Balise, Track
from tabular import Column, Refused
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Preview

_SHOWN = {"ref": "Reference", "name": "Name", "lat": "Latitude", "lon": "Longitude"}


def _columns(options: Mapping[str, Any]) -> list[Column]:
    return [
        Column("ref", short_text(120), ("id", "reference", "balise", "balise id"), example="B101"),
        Column("name", short_text(200), example="Utrecht west entry"),
        *coordinates.position_columns(options),
        Column("track", short_text(120), ("track ref", "track id"), help="The track's reference"),
        Column(
            "geometry", shapes.parser("Point"), coordinates.GEOMETRY_ALIASES, help="A point as WKT"
        ),
    ]


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    table = formats.read(source, _columns(options), options)
    if table.rows and "ref" not in table.present:
        if "name" not in table.present:
            raise Refused(table.problem(None, "ref", "This column is needed."))
        table.notes.append("The file has no references, so the names serve as such.")
    coordinates.locate(table, options)
    tracks = set(Track.objects.values_list("ref", flat=True))
    known = set(Balise.objects.values_list("ref", flat=True))

    def given(cells: State) -> State:
        ref = cells["ref" if "ref" in table.present else "name"]
        if not ref or len(ref) > 120:
            raise Fault("ref", "A reference of at most 120 characters is needed here.")
        state = {"ref": ref} | ({"name": cells["name"] or ""} if "name" in table.present else {})
        if cells["lat"] is not None or cells["lon"] is not None:
            state |= {"lat": cells["lat"], "lon": cells["lon"]}
        elif ref not in known:
            raise Fault(None, "A new balise needs a position.")
        if cells["track"] and cells["track"] not in tracks:
            raise Fault("track", f"There is no track “{cells['track']}”. Import the tracks first.")
        return state | ({"track": cells["track"]} if "track" in table.present else {})

    return compare(Balise, table, given, _SHOWN | {"track": "Track"}, replacing=options["replace"])


def _apply(preview: Preview, actor: str) -> list[str]:
    tracks = dict(Track.objects.values_list("ref", "id"))
    with bulk_write.refusing_races():
        bulk_write.save(Balise, preview.payload, actor, {"track": tracks})
    return []


BALISES = Importer(
    name="balises",
    title="Import balises",
    lead="One row or point for each balise. An import adds and changes balises.",
    columns=_columns({}),
    preview=_preview,
    apply=editions.undoable("balises", _apply),
    options=formats.DraftOptions,
    formats=formats.FORMATS,
)
