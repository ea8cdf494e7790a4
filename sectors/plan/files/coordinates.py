"""Brings every position of a table into WGS 84, or says why it cannot."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from numbering.models import Network
from sectors.plan.files import projection
from sectors.plan.files.swapped_coordinates import Witnesses
from sectors.plan.geometry import positions
from sectors.plan.models import Cell, Track
from tabular import Column, Row, Table, values

GEOMETRY_ALIASES = ("wkt", "geom", "the_geom", "wkt_geom", "shape", "geo shape", "geojson")
_STATE_CRS = "If the coordinates are projected, give the option “crs”, such as EPSG:28992."
_LISTED = 20

_Points = list[list[float]]


def position_columns(options: Mapping[str, Any]) -> list[Column]:
    # The narrow range shows that the comma in 52,123 marks decimals and not thousands.
    crs = projection.system(options["crs"]) if options.get("crs") else None
    grid = values.decimal(-100_000_000, 100_000_000) if crs and crs.is_projected else None
    north = ("latitude", "y", "northing", "breite", "breitengrad", "geographische Breite")
    east = ("longitude", "lng", "long", "x", "easting", "länge", "längengrad")
    units = ("WGS84", "ETRS89", "deg", "degrees", "decimal", "DD", "DMS")
    return [
        Column(
            "lat",
            grid or values.degrees("NS"),
            (*north, "latitud", "latitudine", "breedtegraad", "szerokość geograficzna"),
            help="Degrees north, in WGS 84; decimal, or with minutes and seconds",
            example="52.0894",
            units=(*units, "N"),
            hints=("szer", "szerokość", "north", "nord"),
        ),
        Column(
            "lon",
            grid or values.degrees("EW"),
            (*east, "geographische Länge", "longitudine", "lengtegraad", "długość geograficzna"),
            help="Degrees east, in WGS 84",
            example="5.1101",
            units=(*units, "E"),
            hints=("dł", "longitud", "east", "ost"),
        ),
    ]


def locate(table: Table, options: Mapping[str, Any]) -> None:
    """Changes the rows in place. A point ends up in "lat" and "lon". A row may name its "mcc"."""
    headings = {table.headings.get(axis) for axis in ("lat", "lon")} - {None}
    table.problems = [
        replace(p, message=f"{p.message} {_STATE_CRS}")
        if p.column in headings and p.message.endswith("180.")
        else p
        for p in table.problems
    ]
    systems: dict[str, list[tuple[Row, _Points]]] = defaultdict(list)
    for row in table.rows:
        for geometry in _geometries(table, row):
            declared = geometry.pop("crs", None)
            systems[options.get("crs") or declared or "WGS84"].append((row, positions(geometry)))
    if options.get("axes") == "swapped":
        table.notes.append("Latitude and longitude were exchanged.")
    placed = []
    for name, shapes in systems.items():
        placed += _convert(table, shapes, name, options.get("axes") or "")
    if placed and options.get("axes") != "as-written":
        _check_order(table, placed, swapped=bool(options.get("axes")))
    for row in table.rows:
        if point := row.values.pop("point", None):
            row.values["lon"], row.values["lat"] = point["coordinates"]


def _geometries(table: Table, row: Row) -> list[Any]:
    cells = row.values
    if (geometry := cells.get("geometry")) and geometry["type"] == "Point":
        cells["point"] = cells.pop("geometry")  # it outranks attributes, which a GIS leaves stale
    elif (pair := [cells.get("lon"), cells.get("lat")]).count(None) == 1:
        table.problems.append(table.problem(row.number, None, "Give both latitude and longitude."))
    elif None not in pair:
        cells["point"] = {"type": "Point", "coordinates": pair}
    return [cells[name] for name in ("point", "geometry", "coverage") if cells.get(name)]


def _convert(
    table: Table, shapes: list[tuple[Row, _Points]], name: str, axes: str
) -> list[tuple[Row, _Points]]:
    every = [point for _, points in shapes for point in points]
    if axes == "swapped":
        for point in every:
            point.reverse()
    if crs := projection.system(name):
        if crs.is_projected and all(max(map(abs, point)) <= 180 for point in every):
            message = f"The coordinates look like degrees, not {crs.name}. Set “crs” to EPSG:4326."
            table.problems.append(table.problem(None, None, message))
            return []
        projection.convert(every, crs)
        table.notes.append(f"Coordinates were converted from {crs.name}.")
    placed = []
    for row, points in shapes:
        on_earth = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points)
        if crs and not (on_earth and (axes or projection.is_meant_for(crs, *points[0]))):
            fault = f"This lies far outside {crs.name}. Check the options “crs” and “axes”."
        elif on_earth:
            placed.append((row, points))
            continue
        elif all(abs(lon) <= 90 and abs(lat) <= 180 for lon, lat in points):
            fault = f"No latitude is above 90. {_advice(axes == 'swapped')}"
        else:
            fault = f"This is not a latitude and a longitude in degrees. {_STATE_CRS}"
        table.problems.append(table.problem(row.number, None, fault))
    return placed


def _advice(swapped: bool) -> str:
    if swapped:
        return "Leave out the option “axes”, or correct the rows that differ."
    return "If latitude and longitude are swapped in every row, set the option “axes” to swapped."


def _check_order(table: Table, placed: list[tuple[Row, _Points]], swapped: bool) -> None:
    stored: list[Any] = list(Cell.objects.exclude(lat=None).order_by().values_list("lon", "lat"))
    stored += (positions(g)[0] for g in Track.objects.values_list("geometry", flat=True)[:200])
    witnesses = Witnesses(stored, [points[0] for _, points in placed])
    ours = Network.objects.filter(ours=True).values_list("mcc_mnc", flat=True).first() or ""
    doubts = [
        (row.number, f"Latitude {points[0][1]} and longitude {points[0][0]} look swapped: {why}.")
        for row, points in placed
        if (why := witnesses.doubt(points[0], str(row.values.get("mcc") or ours[:3])))
    ]
    if doubts:
        summary = (
            f"{len(doubts):,} of {len(placed):,} positions look swapped. {_advice(swapped)} "
            "If they are right, set it to as-written."
        )
        table.problems.append(table.problem(None, None, summary))
        table.problems += (table.problem(row, None, text) for row, text in doubts[:_LISTED])
