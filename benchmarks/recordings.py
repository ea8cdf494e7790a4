"""Reads recorded movements, and builds a radio network along their tracks. No Django.

A folder holds pairs of `positions-NAME.csv.gz` and `gtfs-NAME.zip`. The positions have the columns
`trip_id`, `vehicle_lat`, `vehicle_lon` and `timestamp`; a time with no zone is the agency's.
"""

import csv
import gzip
import io
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import shapely

from benchmarks.ground import Ground, Report, Track
from sectors.trains.numbers import train_number

AREA_SIZES = (3, 4, 5)  # cells
_SAME_LINE = 200  # metres; the shapes of one line differ by up to 150


@dataclass(frozen=True)
class Recording:
    name: str
    ground: Ground
    trains: dict[str, list[Report]]  # each in the order of time


def read_folder(folder: Path, line_speed: int) -> list[Recording]:
    """Raises `ValueError` for a folder that holds no recording, or half of one."""
    recordings = []
    for positions in sorted(folder.glob("positions-*.csv.gz")):
        name = positions.name.removeprefix("positions-").removesuffix(".csv.gz")
        if not (gtfs := folder / f"gtfs-{name}.zip").is_file():
            raise ValueError(f"{positions} needs {gtfs.name} beside it, for the tracks.")
        zone = ZoneInfo(_table(gtfs, "agency.txt")[0]["agency_timezone"])
        recordings.append(Recording(name, _ground(gtfs, line_speed), _trains(positions, zone)))
    if not recordings:
        raise ValueError(f"{folder} holds no positions-NAME.csv.gz. Name a folder that does.")
    return recordings


def _table(gtfs: Path, name: str) -> list[dict[str, str]]:
    with ZipFile(gtfs) as archive, archive.open(name) as file:
        return list(csv.DictReader(io.TextIOWrapper(file, "utf-8-sig")))


def _trains(positions: Path, zone: ZoneInfo) -> dict[str, list[Report]]:
    trains = defaultdict(list)
    with gzip.open(positions, "rt", newline="") as file:
        for row in csv.DictReader(file):
            number, at = train_number(row["trip_id"]), datetime.fromisoformat(row["timestamp"])
            at = at.replace(tzinfo=at.tzinfo or zone).astimezone(UTC)
            lat, lon = float(row["vehicle_lat"]), float(row["vehicle_lon"])
            trains[number].append(Report(number, at, lat, lon))
    return {number: sorted(reports) for number, reports in trains.items()}


def _ground(gtfs: Path, line_speed: int) -> Ground:
    rows = sorted(_table(gtfs, "shapes.txt"), key=lambda row: int(row["shape_pt_sequence"]))
    ground = Ground(float(rows[0]["shape_pt_lat"]), float(rows[0]["shape_pt_lon"]))
    shapes = defaultdict(list)
    for row in rows:
        spot = ground.metres(float(row["shape_pt_lat"]), float(row["shape_pt_lon"]))
        shapes[row["shape_id"]].append(spot)
    for n, line in enumerate(_distinct([shapely.LineString(s) for s in shapes.values()]), 1):
        ground.tracks.append(Track(f"L{n}", line, line_speed))
        ground.cover(line)
    around = (ground.nearest_masts(mast, size) for mast in ground.masts for size in AREA_SIZES)
    for masts in sorted({tuple(sorted(masts)) for masts in around}):
        ground.add_area(list(masts))
    return ground


def _distinct(shapes: list[shapely.LineString]) -> list[shapely.LineString]:
    """The longest shape, and of each other the stretches that are new, joined on where they part.

    A GTFS has a shape for each stopping pattern, so most of them draw the same line again.
    """
    longest, *others = sorted(shapes, key=lambda shape: -shape.length)
    lines = [longest]
    for shape in others:
        known = shapely.MultiLineString(lines)
        new = shapely.line_merge(shape.difference(known.buffer(_SAME_LINE)))
        for stretch in shapely.get_parts(new):
            if stretch.length > _SAME_LINE:
                first, last = (
                    [link.coords[1]] if link.length < 1.1 * _SAME_LINE else []
                    for link in shapely.shortest_line(shapely.get_point(stretch, [0, -1]), known)
                )
                lines.append(shapely.LineString([*first, *stretch.coords, *last]))
    return lines
