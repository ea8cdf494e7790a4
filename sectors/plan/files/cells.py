"""Imports cells. It adds and changes, and deletes none."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.choices import CallableChoiceIterator

from numbering import history
from numbering.models import Network
from sectors.plan.files import bulk_write, coordinates, formats
from sectors.plan.files.cell_choice import Networks, choose, offered
from sectors.plan.files.cell_columns import columns, opencellid
from sectors.plan.files.comparison import Fault, compare
from sectors.plan.files.stored import State
from sectors.plan.models import Bsc, Cell
from sectors.plan.models.network import MAX_RANGE
from tabular import Refused, Table
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Preview

_SHOWN = {
    **{"network": "Network", "lac": "LAC", "ci": "CI", "name": "Name", "lat": "Latitude"},
    **{"lon": "Longitude", "range": "Range", "azimuth": "Azimuth", "controller": "BSC"},
}
_MOST = {"lac": 0xFFFF, "ci": 0xFFFF, "range": MAX_RANGE}
_MOST_NEW_NETWORKS = 100


class CellOptions(formats.MapOptions):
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
            table = formats.read(self.source, columns(options), options, headerless=opencellid)
            choices |= offered(table, Networks())
        choices.setdefault(options.get("network", ""), options.get("network", ""))
        return list(choices.items())


def _read(source: Source, options: Mapping[str, Any]) -> Table:
    table = formats.read(source, columns(options), options, headerless=opencellid)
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
    coordinates.locate(table, options)
    known = {name.lower(): name for name in Bsc.objects.values_list("name", flat=True)}
    bscs = dict(known)
    stated = set(table.present) & {"name", "range", "azimuth", "coverage"}

    def given(cells: State) -> State:
        for name, most in _MOST.items():
            if (cells[name] or 0) > most:
                raise Fault(name, f"{cells[name]} is above the maximum of {most}.")
        state = {name: cells[name] for name in ("lac", "ci", *sorted(stated))}
        state["network"] = networks.name(cells["network"])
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

    preview = compare(Cell, table, given, _SHOWN)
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
    return []


CELLS = Importer(
    name="cells",
    title="Import cells",
    lead="One row for each cell, or a file of OpenCelliD. An import adds and changes cells, and "
    "deletes none.",
    columns=columns({}),
    preview=_preview,
    apply=_apply,
    options=CellOptions,
    formats=formats.FORMATS,
)
