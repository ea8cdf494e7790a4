"""Any of the formats to a table, in which a feature's geometry is the column "geometry"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms

from sectors.plan.files import (
    gdal,
    geojson,
    gtfs_shapes,
    kml,
    limits,
    markup,
    osm,
    railml,
    shapefiles,
)
from tabular import Column, Refused, Table, archives, decode
from tabular.importing.importer import TABLES, Options, Source

FORMATS = f"GeoJSON, GeoPackage, KML, KMZ, a zipped shapefile, {TABLES}"
TRACK_FORMATS = f"OpenStreetMap, railML 2, GTFS, {FORMATS}"
_LAYERS = (".shp", ".kml", ".geojson", ".gpkg", ".fgb", ".osm", ".pbf", ".railml")


class MapOptions(Options):
    sheet = forms.CharField(
        required=False,
        max_length=100,
        help_text="Its name, if a workbook has several sheets or an archive several layers.",
    )
    crs = forms.CharField(
        label="Coordinate system",
        required=False,
        max_length=60,
        help_text="Such as EPSG:28992, if the coordinates are not degrees and the file is silent.",
    )
    axes = forms.ChoiceField(
        label="Latitude and longitude",
        required=False,
        choices=[("", "Check their order"), ("swapped", "Swapped"), ("as-written", "As written")],
        help_text="“swapped” exchanges them in every row; “as-written” skips the check.",
    )


class DraftOptions(MapOptions):
    replace = forms.BooleanField(
        label="Replace the old edition",
        required=False,
        help_text="Delete what the file does not list. Of cells, only in the file's networks.",
    )


def read(
    source: Source,
    columns: Sequence[Column],
    options: Mapping[str, Any],
    *,
    kind: str = "Point",
    **more: Any,
) -> Table:
    """`kind` is the geometry to take from a mixed file: Point, LineString or Polygon."""
    notes: list[str] = []
    found = _records(_unpack(source.data), options, kind, notes)
    if found is None:
        return source.table(columns, options, **more)
    records, unit = found
    if kind == "LineString":
        records = osm.tracks(records, notes)
    table = source.records(records, unit, columns, options)
    table.notes[:0] = notes if records else [*notes, "The file has no features."]
    # A feature's geometry is in no column of the file, so its problems name none.
    table.problems = [
        replace(problem, column=None) if problem.column == "geometry" else problem
        for problem in table.problems
    ]
    return table


def _unpack(data: bytes) -> dict[str, bytes]:
    """Returns the files in an archive by lower-case name. Any other file is returned unnamed."""
    if data.startswith(archives.GZIP):
        data = archives.gunzip(data)
    files = archives.unzip(data) if data.startswith(archives.ZIP) else None
    return {"": data} if files is None else {name.lower(): part for name, part in files.items()}


def _format_of(data: bytes) -> str:
    if data.startswith(b"\x00\x00\x27\x0a"):
        return "shp"
    if gdal.format_of(data):
        return "gdal"
    head = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    # JSON behind a comment or a code fence is invalid, but should be refused as JSON.
    if re.match(rb"((//|/\*|```).*+\s++)?(\[\s*)?\{", head):
        return "geojson"
    roots = rb"<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|railml|infrastructure)|Document|osm)"
    return "xml" if re.match(roots, head, re.I) else "table"


def _records(
    files: dict[str, bytes], options: Mapping[str, Any], kind: str, notes: list[str]
) -> tuple[list[Any], str] | None:
    """Returns the features of a map file, or None if the file is a table."""
    if kind == "LineString" and (timetable := gtfs_shapes.tables_of(files)):
        return gtfs_shapes.records(timetable, notes), "shape"
    layers = [name for name in files if name.endswith(_LAYERS)]
    if layers[1:] and b"Placemark" not in files.get("doc.kml", b"Placemark"):
        layers.remove("doc.kml")  # GDAL's KMZ: it only lists the layers beside it
    if not layers and len(files) != 1:
        return None
    name = _choose(layers or list(files), options.get("sheet") or "")
    data, encoding = files[name], options.get("encoding") or ""
    format = "shp" if name.endswith(".shp") else _format_of(data)
    if format == "table":
        return None
    if len(data) > limits.MAP_BYTES:
        raise Refused(f"The map unpacks to more than {limits.MAP_BYTES >> 20} MB. Split it.")
    if format == "shp":
        return shapefiles.records(files, name.removesuffix(".shp"), encoding, notes), "feature"
    if format == "gdal":
        layer = "" if layers[1:] else options.get("sheet") or ""
        return gdal.records(data, layer, kind, notes), "feature"
    if format == "xml":
        text = decode(data, encoding or kml.declared_encoding(data), notes)
        return _from_xml(text, options.get("crs") or "", kind, notes)
    document = geojson.parse(decode(data, encoding, notes))
    if isinstance(document, dict) and "elements" in document:
        if remark := document.get("remark"):  # Overpass gave up, and the answer is only a part
            raise Refused(f"Overpass did not finish: {str(remark)[:200]} Run the query again.")
        return osm.from_elements(document["elements"], notes, points=kind == "Point"), "element"
    return geojson.features_of(document), "feature"


def _from_xml(text: str, crs: str, kind: str, notes: list[str]) -> tuple[list[Any], str]:
    match markup.root_of(text):
        case "osm":
            return osm.from_xml(text, notes, points=kind == "Point"), "element"
        case "railml" | "infrastructure":
            return railml.records(text, crs, notes), "track"
    return kml.records(text), "placemark"


def _choose(layers: list[str], wanted: str) -> str:
    if len(layers) == 1:
        return layers[0]
    stems = {name: name.rpartition("/")[2].rpartition(".")[0] for name in layers}
    chosen = [name for name, stem in stems.items() if wanted.lower() in (name, stem)]
    if len(chosen) != 1:
        raise Refused(
            f"The archive holds several layers: {', '.join(layers[:12])}. "
            "Name one in the option “sheet”."
        )
    return chosen[0]
