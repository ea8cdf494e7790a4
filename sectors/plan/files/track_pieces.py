"""Rows that share a reference are the pieces of one line."""

from collections import defaultdict
from typing import Any

from sectors.plan.content import Geometry
from sectors.plan.geometry import MAX_VERTICES
from tabular import Row, Table

_OF_A_TRACK = ("name", "from", "to", "speed")


def join(table: Table) -> None:
    """Makes one row of them. A track has one name and speed, so pieces that differ stay apart."""
    lines: dict[str, dict[Any, list[Row]]] = defaultdict(lambda: defaultdict(list))
    rows = []
    for row in table.rows:
        if row.values["ref"] and row.values["geometry"]:
            lines[row.values["ref"]][tuple(map(row.values.get, _OF_A_TRACK))].append(row)
        else:
            rows.append(row)
    taken, joined, parted = {row.values["ref"] for row in table.rows}, 0, []
    for ref, kinds in lines.items():
        for index, pieces in enumerate(kinds.values()):
            first, shapes = pieces[0], [piece.values["geometry"] for piece in pieces]
            if index:
                first.values["ref"] = _free_ref(ref, index + 1, taken)
                parted.append(first.values["ref"])
            if all(shape == shapes[0] for shape in shapes):
                for twin in pieces:
                    twin.values["ref"] = first.values["ref"]
                rows += pieces  # they are noted later as identical duplicates
            elif whole := _together(shapes):
                first.values["geometry"], joined = whole, joined + 1
                rows.append(first)
            else:
                fault = f"The pieces of “{ref}” have over {MAX_VERTICES:,} points. Simplify them."
                table.problems.append(table.problem(first.number, None, fault))
    table.rows = sorted(rows, key=lambda row: row.number)
    if joined:
        table.notes.append(f"Lines joined from pieces with the same reference: {joined:,}.")
    if parted:
        table.notes.append(
            "Pieces that share a reference but differ in name or speed are tracks of their own, "
            f"such as “{parted[0]}”: {len(parted):,}."
        )


def _free_ref(ref: str, number: int, taken: set[str]) -> str:
    while (free := f"{ref[:110]} ({number})") in taken:
        number += 1
    taken.add(free)
    return free


def _together(shapes: list[Geometry]) -> Geometry | None:
    parts = {
        tuple(map(tuple, part)): part
        for shape in shapes
        for part in (
            [shape["coordinates"]] if shape["type"] == "LineString" else shape["coordinates"]
        )
    }
    fits = sum(map(len, parts)) <= MAX_VERTICES
    return {"type": "MultiLineString", "coordinates": list(parts.values())} if fits else None
