"""Imports tracks. It adds and changes, and deletes none."""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.utils.text import slugify

from sectors.plan.files import bulk_write, coordinates, formats, shapes
from sectors.plan.files.comparison import Fault, compare, short_text
from sectors.plan.files.stored import State
from sectors.plan.geometry import LINES, positions
from sectors.plan.models import Track
from tabular import Column, Refused, values
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Preview

_COLUMNS = [
    Column("ref", short_text(120), ("id", "reference", "track", "track id"), example="UT-GD"),
    Column("name", short_text(200), example="Utrecht – Gouda"),
    Column("from", short_text(95), help="With “to”, instead of a name"),
    Column("to", short_text(95)),
    Column("speed", values.integer(1, 500), ("maxspeed", "line speed"), help="km/h", example="140"),
    Column(
        "geometry",
        shapes.parser(*LINES, "Point"),
        coordinates.GEOMETRY_ALIASES,
        help="A line as WKT, longitude first",
        example="LINESTRING (5.1101 52.0894, 4.7043 52.0175)",
    ),
]
_SHOWN = {"ref": "Reference", "name": "Name", "speed": "Speed", "geometry": "Geometry"}


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    table = formats.read(source, _COLUMNS, options)
    lines = [r for r in table.rows if (r.values["geometry"] or {}).get("type") != "Point"]
    if points := len(table.rows) - len(lines):
        if not lines:
            raise Refused("The file has only points, and a track is a line.")
        table.notes.append(f"Points, such as stations, were left out: {points:,}.")
    table.rows = lines
    coordinates.locate(table, options)
    if any(not row.values["ref"] for row in lines):
        table.notes.append("Tracks without a reference got one from their name and course.")
    known = set(Track.objects.values_list("ref", flat=True))

    def given(cells: State) -> State:
        name = cells["name"] or " – ".join(filter(None, [cells["from"], cells["to"]]))
        state = {"geometry": cells["geometry"]} if cells["geometry"] else {}
        if not state and cells["ref"] not in known:
            raise Fault(None, "A new track needs a geometry.")
        state["ref"] = cells["ref"] or _made_up_ref(name, cells["geometry"])
        if name or "name" in table.present:
            state["name"] = name
        return state | ({"speed": cells["speed"]} if "speed" in table.present else {})

    return compare(Track, table, given, _SHOWN)


def _made_up_ref(name: str, geometry: dict[str, Any]) -> str:
    """Derives a ref for a track that has none.

    Never change how: the next import would no longer match the stored tracks, and duplicate them.
    """
    course = " ".join(f"{lon:.5f},{lat:.5f}" for lon, lat in positions(geometry))
    digest = hashlib.sha256(f"{name} {course}".encode()).hexdigest()
    return f"{slugify(name)[:60] or 'track'}-{digest[:10]}"


def _apply(preview: Preview, actor: str) -> list[str]:
    with bulk_write.refusing_races():
        bulk_write.save(Track, preview.payload, actor, {})
    return []


TRACKS = Importer(
    name="tracks",
    title="Import tracks",
    lead="One line for each stretch of track. An import adds and changes tracks, and deletes none.",
    columns=_COLUMNS,
    preview=_preview,
    apply=_apply,
    options=formats.MapOptions,
    formats=formats.FORMATS,
)
