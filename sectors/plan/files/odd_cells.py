"""Remarks on values that a cell can have, but that are more likely a slip."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from sectors.plan.files.swapped_coordinates import is_abroad
from tabular import Row, Table

_LEAST_RANGE = 50  # metres
_FAR = 200  # km from the nearest other cell
_KM_PER_DEGREE = 111.2
_LISTED = 12


def drop_null_island(table: Table) -> None:
    """Programs write 0,0 for a position that they do not know."""
    rows = []
    for row in table.rows:
        cells, shape = row.values, row.values["geometry"] or {}
        if shape.get("coordinates", [cells["lon"], cells["lat"]]) == [0, 0]:
            cells.update(lat=None, lon=None, geometry=None)
            rows.append(row)
    _note(table, rows, "The position 0,0 lies in the ocean, and was read as not known")


def remark(table: Table, stored: Sequence[Sequence[float]]) -> None:
    """`stored` has the longitude and latitude of the cells that are already known."""
    short = [row for row in table.rows if 0 < (row.values["range"] or 0) < _LEAST_RANGE]
    _note(
        table,
        short,
        f"Ranges under {_LEAST_RANGE} m look like km. If they are, head the column “range (km)”",
    )
    placed = [row for row in table.rows if None not in (row.values["lat"], row.values["lon"])]
    places = [(row.values["lon"], row.values["lat"]) for row in placed]
    mccs = [row.values["mcc"] for row in placed]
    abroad = [is_abroad(place, mcc) for place, mcc in zip(places, mccs, strict=True)]
    outside = [row for row, far in zip(placed, abroad, strict=True) if far]
    _note(table, outside, "These lie far outside their network's country. Check their positions")
    if not outside:
        lonely = [placed[index] for index in _lonely(places, stored)]
        _note(table, lonely, f"These lie over {_FAR} km from any other cell. Check their positions")


def _lonely(places: Sequence[Any], stored: Sequence[Any]) -> list[int]:
    every = np.array([*places, *stored], dtype=float).reshape(-1, 2)
    if not places or len(np.unique(every, axis=0)) < 2:
        return []
    every[:, 0] *= np.cos(np.radians(np.median(every[:, 1])))
    points: Any = shapely.points(every * _KM_PER_DEGREE)
    tree = shapely.STRtree(points)
    near = tree.query_nearest(points[: len(places)], _FAR, exclusive=True, all_matches=False)
    return sorted(set(range(len(places))) - set(near[0].tolist()))


def _note(table: Table, rows: Sequence[Row], remark: str) -> None:
    if rows:
        more = f" and {len(rows) - _LISTED:,} more" * (len(rows) > _LISTED)
        numbers = ", ".join(str(row.number) for row in rows[:_LISTED])
        table.notes.append(f"{remark}: {table.unit} {numbers}{more}.")
