"""Imports sectors into the draft."""

from collections.abc import Mapping
from typing import Any

from sectors.plan.files import bulk_write, coordinates, editions, formats, shapes
from sectors.plan.files.comparison import Fault, compare, short_text
from sectors.plan.files.stored import State
from sectors.plan.geometry import POLYGONS
from sectors.plan.labels import CellLabels
from sectors.plan.models import Sector
from tabular import Column, values
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Preview

_IDENTIFIER = values.identifier(0xFFFF)
_COLUMNS = [
    Column(
        "name",
        short_text(120),
        ("sector", "sector name"),
        True,
        "Rows that share one add up their cells and outlines",
        "Utrecht west",
        hints=("nom", "naam", "nazwa", "bezeichnung", "label", "region", "zone", "area"),
    ),
    Column(
        "identity",
        values.integer(1, 9),
        ("sector identity", "sector id"),
        help="1 to 9; blank to assign it later",
        example="1",
    ),
    Column(
        "cells",
        values.many(values.text),
        ("cell list", "cell", "CGI", "LAC-CI"),
        help="LAC-CI in decimal, separated by spaces",
        example="1-11171 1-11172",
    ),
    Column("lac", _IDENTIFIER, ("location area code",), help="With ci, in a row for each cell"),
    Column("ci", _IDENTIFIER, ("cell id", "cell identity", "cid"), help="With lac"),
    Column(
        "geometry", shapes.parser(*POLYGONS), coordinates.GEOMETRY_ALIASES, help="A polygon as WKT"
    ),
]
_SHOWN = {"name": "Name", "identity": "Identity", "cells": "Cells", "geometry": "Geometry"}


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    table, labels = formats.read(source, _COLUMNS, options, kind="Polygon"), CellLabels()
    if table.present & {"lac", "ci"}:
        table.present |= {"cells"}
    coordinates.locate(table, options)
    if table.rows and "cells" not in table.present:
        table.notes.append("The file lists no cells, so a new sector has none yet.")

    def given(cells: State) -> State:
        state = {name: cells[name] for name in _SHOWN if name in table.present}
        if "geometry" in state:
            state["geometry"] = state["geometry"] or None
        if "cells" in state:
            state["cells"] = _labels(cells)
            try:
                found = {labels.find(label.replace("–", "-")) for label in state["cells"]}
            except ValueError as error:
                raise Fault("cells", str(error)) from None
            state["cells"] = sorted(labels.of[cell] for cell in found)
        return state

    return compare(Sector, table, given, _SHOWN, join=_joined, replacing=options["replace"])


def _labels(cells: State) -> list[str]:
    labels, lac, ci = cells["cells"] or [], cells["lac"], cells["ci"]
    if lac is not None and ci is None and labels:  # beside a LAC, a column "cell" holds the CI
        return [label if "-" in label else f"{lac}-{label}" for label in labels]
    if (lac is None) != (ci is None):
        raise Fault(None, "Give both LAC and CI.")
    return labels if lac is None else [*labels, f"{lac}-{ci}"]


def _joined(first: State, other: State) -> State | None:
    """One sector of two rows, unless they give it different identities."""
    if len({first.get("identity"), other.get("identity")} - {None}) > 1:
        return None
    both = {name: first[name] or other[name] for name in first}
    if "cells" in both:
        both["cells"] = sorted({*first["cells"], *other["cells"]})
    if other.get("geometry") and both["geometry"] != other["geometry"]:
        try:
            both["geometry"] = shapes.union(first["geometry"], other["geometry"])
        except ValueError as error:
            raise Fault(None, str(error)) from None
    return both


def _apply(preview: Preview, actor: str) -> list[str]:
    with bulk_write.refusing_races():
        bulk_write.save_sectors(preview.payload, actor)
    return ["The sectors are in the draft until it is published."] if preview.payload else []


SECTORS = Importer(
    name="sectors",
    title="Import sectors",
    lead="One row for each sector, or for each of its cells. An import adds and changes sectors "
    "of the draft.",
    columns=_COLUMNS,
    preview=_preview,
    apply=editions.undoable("sectors", _apply),
    options=formats.DraftOptions,
    formats=formats.FORMATS,
)
