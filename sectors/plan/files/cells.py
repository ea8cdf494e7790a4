"""Imports cells."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.choices import CallableChoiceIterator

from numbering import history
from numbering.models import Network
from sectors.plan.files import (
    antennas,
    bulk_write,
    coordinates,
    editions,
    formats,
    odd_cells,
    planned_cells,
    stored,
)
from sectors.plan.files.cell_choice import Networks, choose, offered
from sectors.plan.files.cell_columns import columns, opencellid
from sectors.plan.files.comparison import Fault, compare
from sectors.plan.files.stored import State
from sectors.plan.models import Bsc, Cell, Sector
from sectors.plan.models.network import MAX_RANGE
from sectors.plan.provisional import PROVISIONAL_LAC
from tabular import Refused, Table
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Preview

_SHOWN = {
    **{"network": "Network", "lac": "LAC", "ci": "CI", "name": "Name", "lat": "Latitude"},
    **{"lon": "Longitude", "range": "Range", "azimuth": "Azimuth", "controller": "BSC"},
}
_MOST = {"lac": 0xFFFF, "ci": 0xFFFF, "range": MAX_RANGE}
_MOST_NEW_NETWORKS = 100


class CellOptions(formats.DraftOptions):
    network = forms.CharField(
        required=False,
        max_length=80,
        help_text="MCC-MNC, such as 204-21, or “all”. Picks from a mixed file, or names the "
        "network of a file that names none.",
    )
    radio = forms.CharField(
        label="Radio type", required=False, max_length=20, help_text="GSM, for a mixed file."
    )
    identifiers = forms.ChoiceField(
        label="LAC and CI",
        required=False,
        choices=[
            ("", "Recognise their base"),
            *((base, base.capitalize()) for base in ("decimal", "hexadecimal")),
            ("mixed", "Each column has its own"),
        ],
        help_text="“decimal”, “hexadecimal”, or “mixed” if only one of them is hexadecimal.",
    )
    field_order = ["network", "radio", "crs", "axes", "identifiers"]

    def __init__(self, data: Mapping[str, Any], source: Source) -> None:
        super().__init__(data, source)
        self._offered: list[tuple[str, str]] | None = None
        # A callable, so that only the page pays for reading the file again.
        self.fields["network"].widget = forms.Select(choices=CallableChoiceIterator(self._networks))

    def _networks(self) -> list[tuple[str, str]]:
        if self._offered is None:  # a widget asks more than once
            self._offered = self._read_networks()
        return self._offered

    def _read_networks(self) -> list[tuple[str, str]]:
        choices, options = {"": "Not chosen"}, getattr(self, "cleaned_data", {})
        with suppress(Refused):
            table = _table(self.source, options)
            choices |= offered(table, Networks())
        choices.setdefault(options.get("network", ""), options.get("network", ""))
        return list(choices.items())


def _table(source: Source, options: Mapping[str, Any]) -> Table:
    table = formats.read(source, columns(options), options, headerless=opencellid)
    for row in table.rows:
        if identity := row.values["cgi"]:
            network, lac, ci = identity
            if row.values["lac"] not in (None, lac) or row.values["ci"] not in (None, ci):
                fault = "This differs from the LAC and CI of the same row."
                table.problems.append(table.problem(row.number, "cgi", fault))
            row.values.update(lac=lac, ci=ci, network=network or row.values["network"])
    if any(row.values["network"] for row in table.rows):
        table.present |= {"network"}
    return table


def _is_mast_list(table: Table, source: Source, options: Mapping[str, Any]) -> bool:
    """Whether the file has no LAC or CI. One that may have them under other headings is refused."""
    if not table.present.isdisjoint(("lac", "cgi")) or not table.rows:
        return False
    for name in ("lac", "ci", "cgi"):
        if heading := source.headings.suggested.get(name):
            advice = f"Set the option “column” to {name}={heading}, or to {name}= if it does not."
            raise Refused(table.problem(None, name, f"“{heading}” may hold this. {advice}"))
    return True


def _read(source: Source, options: Mapping[str, Any]) -> Table:
    table = _table(source, options)
    if not options["identifiers"] and sum("as hexadecimal" in n for n in table.notes) == 1:
        both = _read(source, {**options, "identifiers": "hexadecimal"})
        ours, theirs = ([(r.values["lac"], r.values["ci"]) for r in t.rows] for t in (table, both))
        if not table.problems and not both.problems and ours != theirs:
            raise Refused(
                "One of LAC and CI is hexadecimal, and the other could be either. Set the option "
                "“identifiers” to hexadecimal if both are, or else to mixed."
            )
    return table


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    table, networks = _read(source, options), Networks()
    choose(table, options, networks)
    mast_list, existing = _is_mast_list(table, source, options), stored.load(Cell)
    odd_cells.drop_null_island(table)
    coordinates.locate(table, options)
    places = [(row.state["lon"], row.state["lat"]) for row in existing.values()]
    odd_cells.remark(table, [place for place in places if None not in place])
    names = {code: networks.name(code) for code in {row.values["network"] for row in table.rows}}
    if mast_list:
        planned_cells.number(table, existing, names)
    else:
        existing |= planned_cells.successors(table, existing, names)
    known = {name.lower(): name for name in Bsc.objects.values_list("name", flat=True)}
    bscs = dict(known)
    stated = set(table.present) & {"name", "range", "azimuth", "coverage"}

    def given(cells: State) -> State:
        for name, most in _MOST.items():
            if (cells[name] or 0) > most:
                raise Fault(name, f"{cells[name]} is above the maximum of {most}.")
        if mast_list and cells["lat"] is None and not cells.get("geometry"):
            raise Fault(None, "A cell with no LAC or CI needs a position.")
        state = {name: cells[name] for name in ("lac", "ci", *sorted(stated))}
        azimuths = cells["azimuth"] or [None]
        if "azimuth" in state:
            state["azimuth"] = azimuths[0]
        if azimuths[1:] and cells["lat"] is None:
            raise Fault("azimuth", "A cell with several antennas needs a position.")
        state["antennas"] = [(cells["lat"], cells["lon"], cells["range"], a) for a in azimuths]
        state["network"] = networks.name(cells["network"])
        if "coverage" in state:
            state["coverage"] = state["coverage"] or None
        if "name" in state:
            state["name"] = state["name"] or ""
        if cells["lat"] is not None or table.present >= {"lat", "lon"}:
            state |= {"lat": cells["lat"], "lon": cells["lon"]}
        if cells.get("geometry"):
            state["coverage"] = cells["geometry"]
        if "sends_null_list" in table.present:
            state["sends_null_list"] = bool(cells["sends_null_list"])
        if "bsc" in table.present:
            bsc = cells["bsc"]
            state["controller"] = bsc and bscs.setdefault(bsc.lower(), bsc)
        return state

    def goes(cell: State) -> bool:
        """A list of masts says nothing of the cells that have their numbers."""
        return cell["network"] in names.values() and (
            not mast_list or cell["lac"] == PROVISIONAL_LAC
        )

    preview = compare(
        Cell,
        table,
        given,
        _SHOWN,
        replacing=options["replace"] and goes,
        existing=existing,
        join=antennas.joined,
        settle=antennas.settled,
    )
    if losers := Sector.objects.filter(cells__in=preview.removed_ids).distinct().count():
        preview.notes.append(f"Sectors that lose a deleted cell: {losers:,}.")
    if several := sum(antennas.ESTIMATE in (w.after["coverage"] or ()) for w in preview.payload):
        preview.notes.append(f"Cells that cover the ground of several antennas: {several:,}.")
    codes = sorted({row.values["network"] for row in table.rows})
    new_networks = {c: networks.name(c) for c in codes if c not in networks.names}
    if len(new_networks) > _MOST_NEW_NETWORKS:
        raise Refused(f"The file has more than {_MOST_NEW_NETWORKS} unknown networks. Choose one.")
    new_bscs = [name for key, name in bscs.items() if key not in known]
    preview.effects += (f"New network: {code}." for code in new_networks)
    preview.effects += (f"New BSC: {name}." for name in new_bscs)
    preview.notes += (
        f"{code} is not our network. If it should be, say so under Networks."
        for code in codes
        if code != networks.ours
    )
    preview.payload = preview.payload, new_networks, new_bscs
    return preview


def _apply(preview: Preview, actor: str) -> list[str]:
    writes, networks, bscs = preview.payload
    with bulk_write.refusing_races():
        Network.own()
        parents: list[Any] = [Network(mcc_mnc=code, name=name) for code, name in networks.items()]
        for parent in parents + [Bsc(name=name) for name in bscs]:
            with history.changing(parent, actor):
                parent.save()
        related = {
            "network": dict(Network.objects.values_list("name", "id")),
            "controller": dict(Bsc.objects.values_list("name", "id")),
        }
        bulk_write.save(Cell, writes, actor, related)
        planned_cells.relabel_areas(writes, related["network"], actor)
    return []


CELLS = Importer(
    name="cells",
    title="Import cells",
    lead="One row for each cell or antenna, a list of masts, or a file of OpenCelliD. An import "
    "adds and changes cells.",
    columns=columns({}),
    preview=_preview,
    apply=editions.undoable("cells", _apply),
    options=CellOptions,
    formats=formats.FORMATS,
)
