"""Imports tracks."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.text import slugify

from sectors.plan.files import bulk_write, coordinates, editions, formats, shapes, track_pieces
from sectors.plan.files.comparison import Fault, compare, short_text
from sectors.plan.files.stored import State
from sectors.plan.geometry import LINES, positions
from sectors.plan.models import Balise, Track
from tabular import Column, Refused, Table, values
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Preview
from tabular.values import ColumnParser, Context, Parse, fitted

_NO_SPEED = re.compile(r"0([.,]0*)?( ?[a-z/]+)?|none|signals|unknown|variable|walk|n/a|[-–?]", re.I)


def _speed(cells: Sequence[Any], context: Context) -> Parse:
    """Of several speeds, the highest: it gives the longest stopping distance."""

    def items(value: Any) -> list[Any]:
        parts = [p.strip() for p in re.split("[;|]", value)] if isinstance(value, str) else [value]
        return [part for part in parts if part != "" and not _NO_SPEED.fullmatch(str(part))]

    speeds = [item for cell in cells for item in items(cell)]
    one = fitted(values.measure(values.KM_PER_HOUR, 1, 500), speeds, context)

    def parse(value: Any) -> int | None:
        if not items(value):
            context.note(f"“{str(value)[:20]}” was read as not known.")
        return max(map(one, items(value)), default=None)

    return parse


_COLUMNS = [
    Column(
        "ref",
        short_text(120),
        ("id", "reference", "track", "track id"),
        help="Rows that share one are the pieces of one line",
        example="UT-GD",
        hints=("code", "track code", "line number", "line id", "streckennummer", "ELR", "nr"),
    ),
    Column(
        "name",
        short_text(200),
        example="Utrecht – Gouda",
        hints=("nom", "naam", "nazwa", "lib", "libellé", "traject", "line name", "track name"),
    ),
    Column("from", short_text(95), help="With “to”, instead of a name", hints=("van", "von")),
    Column("to", short_text(95), hints=("naar", "nach", "bis")),
    Column(
        "speed",
        ColumnParser(_speed),
        ("maxspeed", "line speed"),
        help="km/h, unless the heading or the value names a unit",
        example="140",
        units=tuple(values.KM_PER_HOUR),
        hints=("vmax", "vitesse", "snelheid", "geschwindigkeit", "prędkość", "velocidad"),
    ),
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
    table = formats.read(source, _COLUMNS, options, kind="LineString")
    known = set(Track.objects.values_list("ref", flat=True))
    if "geometry" not in table.present and table.rows and not known:
        raise Refused(
            f"A new track needs a geometry. The file's headings are {source.headings.listing()}. "
            + source.headings.advice("geometry")
        )
    _keep_lines(table, known)
    coordinates.locate(table, options)
    track_pieces.join(table)
    if any(not row.values["ref"] for row in table.rows):
        table.notes.append("Tracks without a reference got one from their name and course.")

    def given(cells: State) -> State:
        name = cells["name"] or " – ".join(filter(None, [cells["from"], cells["to"]]))
        state = {"geometry": cells["geometry"]} if cells["geometry"] else {}
        if not state and cells["ref"] not in known:
            raise Fault(None, "A new track needs a geometry.")
        state["ref"] = cells["ref"] or _made_up_ref(name, cells["geometry"])
        if name or "name" in table.present:
            state["name"] = name
        return state | ({"speed": cells["speed"]} if "speed" in table.present else {})

    preview = compare(Track, table, given, _SHOWN, replacing=options["replace"])
    if balises := Balise.objects.filter(track__in=preview.removed_ids).count():
        preview.notes.append(f"Balises that stay, but no longer name a track: {balises:,}.")
    return preview


def _keep_lines(table: Table, known: set[str]) -> None:
    """A row with no geometry stays if it is all that the file says of a stored track."""
    lines = [r for r in table.rows if (r.values["geometry"] or {}).get("type") != "Point"]
    if points := len(table.rows) - len(lines):
        if not lines:
            raise Refused("The file has only points, and a track is a line.")
        table.notes.append(f"Points, such as stations, were left out: {points:,}.")
    undrawn = known - {row.values["ref"] for row in lines if row.values["geometry"]}
    empty = [
        row.number
        for row in lines
        if "geometry" in table.present
        and not (row.values["geometry"] or row.values["ref"] in undrawn)
    ]
    if empty:
        numbers = ", ".join(map(str, empty[:12])) + (", …" if empty[12:] else "")
        table.notes.append(
            f"Tracks with no geometry or no length were left out: {len(empty):,} "
            f"({table.unit} {numbers})."
        )
    left_out = set(empty)
    table.rows = [row for row in lines if row.number not in left_out]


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
    lead="One line for each stretch of track. An import adds and changes tracks.",
    columns=_COLUMNS,
    preview=_preview,
    apply=editions.undoable("tracks", _apply),
    options=formats.DraftOptions,
    formats=formats.TRACK_FORMATS,
)
