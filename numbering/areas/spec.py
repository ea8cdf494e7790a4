"""An area as one value, which forms, files, the API and the history all share."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Self

from numbering.models import Msc, Network

MAX_CELLS = 10_000  # of one side
MAX_DISPATCHERS = 100
_CELL = re.compile(r"(0|[1-9][0-9]{0,4})-(0|[1-9][0-9]{0,4})")


@dataclass(frozen=True, slots=True)
class SideSpec:
    """The part of an area in one network.

    The switch chooses the area by the caller's cell (3GPP TS 43.068, 11.6). `originating_cells`
    are those of `cells` for which it chooses this one. For one group, a cell originates in one
    area. An area with none does not state them, and may be chosen for any of its cells.
    """

    network: int
    cells: tuple[str, ...] = ()  # "LAC-CI", in decimal
    dispatchers: tuple[str, ...] = ()
    relays: tuple[int, ...] = ()
    originating_cells: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        """Sorts the lists and drops repeats, so that a new order does not look like a change."""
        for name in ("dispatchers", "relays"):
            object.__setattr__(self, name, tuple(sorted(set(getattr(self, name)))))
        for name in ("cells", "originating_cells"):
            cells = sorted(set(getattr(self, name)), key=_numerically)
            object.__setattr__(self, name, tuple(cells))


@dataclass(frozen=True, slots=True)
class AreaSpec:
    number: str
    name: str
    sides: tuple[SideSpec, ...]
    group_ids: tuple[str, ...] = ("299",)
    priority: int = 0  # the eMLPP level
    anchor: int | None = None
    id: int | None = None  # None until it is stored
    version: int = 0  # the one that was read

    def __post_init__(self) -> None:
        object.__setattr__(self, "group_ids", tuple(sorted(set(self.group_ids))))
        object.__setattr__(self, "sides", tuple(sorted(self.sides, key=lambda side: side.network)))

    @property
    def international(self) -> bool:
        return len(self.sides) > 1

    @property
    def references(self) -> list[str]:
        return [self.number + group for group in self.group_ids]  # SRS 9.9.2

    def side(self, network: int) -> SideSpec | None:
        return next((side for side in self.sides if side.network == network), None)


@dataclass(frozen=True, slots=True)
class Directory:
    """Every network and MSC, read once for any number of areas."""

    networks: dict[int, Network]
    mscs: dict[int, Msc]

    @classmethod
    def load(cls) -> Self:
        return cls(Network.objects.in_bulk(), Msc.objects.in_bulk())

    def snapshot(self, area: AreaSpec) -> dict[str, Any]:
        """For the history: with names in place of ids, so that it outlives what it names."""
        anchor = None if area.anchor is None else self.mscs[area.anchor]
        return {
            "number": area.number,
            "name": area.name,
            "group_ids": list(area.group_ids),
            "priority": area.priority,
            "anchor": anchor.name if anchor else None,
            "anchor_network": self.networks[anchor.network_id].name if anchor else None,
            "sides": [
                {
                    "network": self.networks[side.network].name,
                    "mcc_mnc": self.networks[side.network].mcc_mnc,  # empty for the stand-in
                    "cells": list(side.cells),
                    "originating_cells": list(side.originating_cells),
                    "dispatchers": list(side.dispatchers),
                    "relays": [self.mscs[relay].name for relay in side.relays],
                }
                for side in area.sides
            ],
        }


def _numerically(cell: str) -> tuple[int, str, int, str]:
    lac, _, ci = cell.partition("-")
    return len(lac), lac, len(ci), ci


def is_cell(text: str) -> bool:
    match = _CELL.fullmatch(text)
    return match is not None and int(match[1]) <= 0xFFFF and int(match[2]) <= 0xFFFF


def faults(area: AreaSpec, directory: Directory) -> dict[str, list[str]]:
    """Returns, by field, the faults that forbid storing the area.

    The plan check reports the rest.
    """
    found: dict[str, list[str]] = defaultdict(list)
    if not re.fullmatch(r"[0-9]{5}", area.number):
        found["number"].append(f"“{area.number}” is not five digits.")
    if len(area.name) > 120 or "\0" in area.name:
        found["name"].append("A name is text of at most 120 characters.")
    if not area.group_ids:
        found["group_ids"].append("Give at least one group ID, such as 299.")
    for group in area.group_ids:
        if not re.fullmatch(r"[0-9]{3}", group):
            found["group_ids"].append(f"“{group}” is not three digits.")
    if not 0 <= area.priority <= 4:
        found["priority"].append("The priority is an eMLPP level from 0 to 4.")

    networks = [side.network for side in area.sides]
    if not networks or len(set(networks)) < len(networks):
        found["sides"].append("Name at least one network, and each only once.")
    if any(network not in directory.networks for network in networks):
        found["sides"].append("One of the networks does not exist.")
        return dict(found)
    anchor = None if area.anchor is None else directory.mscs.get(area.anchor)
    if area.anchor is not None and (anchor is None or anchor.network_id not in networks):
        found["anchor"].append("The anchor MSC must belong to a network that takes part.")
    if area.anchor is None and (area.international or any(side.relays for side in area.sides)):
        found["anchor"].append("An area with several MSCs needs one anchor (EIRENE SRS 13.2.4).")
    for side in area.sides:
        _side_faults(side, area, directory, found)
    return dict(found)


def _side_faults(
    side: SideSpec, area: AreaSpec, directory: Directory, found: dict[str, list[str]]
) -> None:
    network = directory.networks[side.network]
    if len(side.cells) > MAX_CELLS:
        found["cells"].append(f"An area has at most {MAX_CELLS:,} cells in {network}.")
    if bad := next((cell for cell in side.cells if not is_cell(cell)), None):
        found["cells"].append(f"“{bad}” is not LAC-CI in decimal, each 0 to 65535, as in 1-11171.")
    if outside := sorted(set(side.originating_cells).difference(side.cells), key=_numerically):
        found["originating_cells"].append(
            f"Originating cell {outside[0]} is not one of the area's cells in {network}. Add it to "
            "the cells, or take it out of the originating cells."
        )
    if len(side.dispatchers) > MAX_DISPATCHERS:
        found["dispatchers"].append(f"An area has at most {MAX_DISPATCHERS} in {network}.")
    for dispatcher in side.dispatchers:
        if not re.fullmatch(r"[0-9]{1,24}", dispatcher):
            found["dispatchers"].append(f"“{dispatcher}” is not a number of up to 24 digits.")
    for relay in side.relays:
        if relay not in directory.mscs or directory.mscs[relay].network_id != side.network:
            found["relays"].append(f"A relay MSC given for {network} is not one of its MSCs.")
        elif relay == area.anchor:
            found["relays"].append(f"{directory.mscs[relay]} is the anchor, so it cannot relay.")
