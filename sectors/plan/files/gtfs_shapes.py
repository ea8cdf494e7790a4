"""Reads the shapes of a GTFS timetable: the courses that its trains take."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import tabular
from tabular import Column, Refused, values

_SHAPES = [
    Column("shape_id", required=True),
    Column("shape_pt_lat", values.decimal(-90, 90), required=True),
    Column("shape_pt_lon", values.decimal(-180, 180), required=True),
    Column("shape_pt_sequence", values.integer(0), required=True),
]
_TRIPS = [Column("route_id", required=True), Column("shape_id"), Column("trip_headsign")]
_ROUTES = [
    Column("route_id", required=True),
    Column("route_type", values.integer(0)),
    Column("route_long_name"),
]
_RAIL = {2, *range(100, 118)}  # route_type, basic and extended


def tables_of(files: Mapping[str, bytes]) -> dict[str, bytes] | None:
    """A timetable's tables by their bare names, or None if the files are no timetable."""
    tables = {name.rpartition("/")[2]: data for name, data in files.items()}
    if len(files) == 1 and b"shape_pt_sequence" in (data := next(iter(files.values())))[:300]:
        return {"shapes.txt": data}
    return tables if tables.keys() & {"shapes.txt", "stop_times.txt"} else None


def records(tables: Mapping[str, bytes], notes: list[str]) -> list[Any]:
    if "shapes.txt" not in tables:
        raise Refused("This GTFS has no shapes.txt, so it does not say where the tracks run.")
    courses: dict[str, list[Any]] = defaultdict(list)
    for point in sorted(_rows(tables, "shapes.txt", _SHAPES), key=lambda p: p["shape_pt_sequence"]):
        courses[point["shape_id"]].append([point["shape_pt_lon"], point["shape_pt_lat"]])
    routes = {route["route_id"]: route for route in _rows(tables, "routes.txt", _ROUTES)}
    names, others = {}, set()
    for trip in _rows(tables, "trips.txt", _TRIPS):
        route = routes.get(trip["route_id"], {})
        if route.get("route_type") in (None, *_RAIL):
            names[trip["shape_id"]] = route.get("route_long_name") or trip["trip_headsign"]
        else:
            others.add(trip["shape_id"])
    if others := (others - names.keys()) & courses.keys():
        notes.append(f"Shapes left out because no train takes them: {len(others):,}.")
    notes.append("Each shape of the GTFS is one track. Shapes overlap where routes share a line.")
    return [
        {
            "id": shape,
            "name": (names.get(shape) or "")[:200],
            "geometry": {"type": "LineString", "coordinates": course},
        }
        for shape, course in courses.items()
        if shape not in others
    ]


def _rows(tables: Mapping[str, bytes], name: str, columns: list[Column]) -> list[dict[str, Any]]:
    if name not in tables:
        return []
    table = tabular.read(tables[name], name, columns)
    if table.problems:
        raise Refused(table.problems)
    return [row.values for row in table.rows]
