"""Any of the formats to a table, in which a feature's geometry is the column "geometry"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms

from sectors.plan.files import geojson, kml, limits, shapefiles
from tabular import Column, Refused, Table, archives, decode
from tabular.importing.importer import TABLES, Options, Source

FORMATS = f"GeoJSON, KML, KMZ, a zipped shapefile, {TABLES}"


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


def read(
    source: Source, columns: Sequence[Column], options: Mapping[str, Any], **more: Any
) -> Table:
    notes: list[str] = []
    found = _records(_unpack(source.data), options, notes)
    if found is None:
        return source.table(columns, options, **more)
    records, unit = found
    table = source.records(records, unit, columns, options)
    table.notes[:0] = notes if records else ["The file has no features."]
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
    head = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    # JSON behind a comment or a code fence is invalid, but should be refused as JSON.
    if re.match(rb"((//|/\*|```).*+\s++)?(\[\s*)?\{", head):
        return "geojson"
    return "kml" if re.match(rb"<(\?xml|!--|!DOCTYPE|(\w+:)?kml|Document)", head) else "table"


def _records(
    files: dict[str, bytes], options: Mapping[str, Any], notes: list[str]
) -> tuple[list[Any], str] | None:
    """Returns the features of a map file, or None if the file is a table."""
    layers = [name for name in files if name.endswith((".shp", ".kml", ".geojson"))]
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
    if format == "kml":
        text = decode(data, encoding or kml.declared_encoding(data), notes)
        return kml.records(text), "placemark"
    return geojson.records(decode(data, encoding, notes)), "feature"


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
