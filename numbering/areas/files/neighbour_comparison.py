"""Compares a neighbour's area table with our border areas. It writes nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms

from numbering.areas.files import other_layouts, words
from numbering.areas.files.exporter import border_areas
from numbering.areas.files.names import Names
from numbering.areas.files.rows import Fault, Listed, gather, to_area
from numbering.areas.spec import AreaSpec, Directory
from tabular import Refused
from tabular.importing.importer import Options, checked

_COMPARED = ("anchor", "cells", "groups", "priority")


class CompareOptions(Options):
    network = forms.CharField(
        required=False,
        max_length=80,
        help_text="The neighbour's MCC-MNC or name, unless the file makes that plain.",
    )


@dataclass(frozen=True, slots=True)
class Mismatch:
    number: str  # ours, if we have the area
    name: str
    row: int | None  # in their file
    kind: str  # missing, number, networks, anchor, groups, priority or cells
    subject: str
    ours: str  # of cells, those that the other lacks
    theirs: str


@dataclass(frozen=True, slots=True)
class Comparison:
    neighbour: str
    agreeing: list[str]
    differences: list[Mismatch]
    notes: list[str]


def compare(options: Options) -> Comparison:
    """Raises `Refused` for a file that cannot be read in full."""
    chosen, names = checked(options), Names()
    directory = names.directory
    if directory.networks[names.own].is_stand_in:
        raise Refused("First say under Networks which network is ours.")
    table = other_layouts.read(options.source, chosen)
    neighbour = _chosen(chosen, names)
    if neighbour is None and any(
        not (row.values.get("network") or row.values.get("network name")) for row in table.rows
    ):
        raise Refused("Some rows name no network. Choose the neighbour that sent the file.")
    found, problems = gather(table, names, neighbour or names.own)
    theirs = []
    for listed in found:
        try:
            theirs.append((listed, to_area(listed, None, table.present, names)))
        except Fault as fault:
            problems.append(fault.problem)
    if table.problems or problems:
        raise Refused([*table.problems, *problems])
    neighbour = neighbour or _sender(found, names.own)
    theirs = [(listed, area) for listed, area in theirs if area.side(neighbour)]
    compared = [column for column in _COMPARED if column in table.present]
    notes = [*table.notes]
    notes += (f"The file has no column “{c}” to compare." for c in _COMPARED if c not in compared)
    result = Comparison(directory.networks[neighbour].name, [], [], notes)
    for ours, their in _pairs(border_areas(neighbour), theirs, names.own):
        area = ours or their[1]
        rows = [
            Mismatch(area.number, area.name, their[0].row if their else None, *difference)
            for difference in _differences(ours, their[1] if their else None, directory)
            if difference[0] in compared or difference[0] not in _COMPARED
        ]
        result.differences.extend(rows)
        if not rows:
            result.agreeing.append(area.number)
    result.differences.sort(key=lambda mismatch: mismatch.number)
    return result


def _chosen(options: Mapping[str, Any], names: Names) -> int | None:
    try:
        network = names.network(options["network"]) if options["network"] else None
    except ValueError as error:
        raise Refused(str(error)) from None
    if network == names.own:
        raise Refused("That network is ours. Choose the neighbour that sent the file.")
    return network


def _sender(areas: list[Listed], own: int) -> int:
    """Works out which network sent the file: the only other one that is in all its shared areas."""
    abroad = [networks for area in areas if (networks := area.sides.keys() - {own})]
    common = set.intersection(*abroad) if abroad else set()
    if len(common) != 1:
        raise Refused("The file does not show whose it is. Choose the neighbour that sent it.")
    return common.pop()


def _cells(area: AreaSpec) -> set[tuple[int, str]]:
    return {(side.network, cell) for side in area.sides for cell in side.cells}


def _pairs(
    ours: list[AreaSpec], theirs: list[tuple[Listed, AreaSpec]], own: int
) -> Iterator[tuple[AreaSpec | None, Any]]:
    """Pairs their areas with ours, by number and then by cells. Areas without us are left out."""
    left = {area.number: area for area in ours}
    unpaired = []
    for their in theirs:
        if area := left.pop(their[1].number, None):
            yield area, their
        elif their[1].side(own):
            unpaired.append(their)
    cells = {number: _cells(area) for number, area in left.items()}
    holders = defaultdict(list)
    for number, held in cells.items():
        for cell in held:
            holders[cell].append(number)
    likenesses = []
    for place, (_, area) in enumerate(unpaired):
        held = _cells(area)
        for number, shared in Counter(n for cell in held for n in holders[cell]).items():
            likeness = shared / (len(held) + len(cells[number]) - shared)
            if likeness >= 0.5:
                same_groups = area.group_ids == left[number].group_ids
                likenesses.append((-likeness, not same_groups, place, number))
    waiting = dict(enumerate(unpaired))
    for *_, place, number in sorted(likenesses):
        if place in waiting and number in left:
            yield left.pop(number), waiting.pop(place)
    yield from ((area, None) for area in left.values())
    yield from ((None, their) for their in waiting.values())


def _differences(
    ours: AreaSpec | None, theirs: AreaSpec | None, directory: Directory
) -> Iterator[tuple[str, str, str, str]]:
    if ours is None or theirs is None:
        one, other = (words.networks(area, directory) if area else "" for area in (ours, theirs))
        yield "missing", "Not in their file" if ours else "Not among our border areas", one, other
        return
    for kind, one, other in (
        ("number", ours.number, theirs.number),
        ("networks", words.networks(ours, directory), words.networks(theirs, directory)),
        ("anchor", words.anchor(ours, directory), words.anchor(theirs, directory)),
        ("groups", " ".join(ours.group_ids), " ".join(theirs.group_ids)),
        ("priority", str(ours.priority), str(theirs.priority)),
    ):
        if one != other:
            yield kind, kind.capitalize(), one, other
    for side in ours.sides:
        if (twin := theirs.side(side.network)) and twin.cells != side.cells:
            subject = f"Cells in {directory.networks[side.network]} that the other lacks"
            one, other = (
                words.only_in(side.cells, twin.cells),
                words.only_in(twin.cells, side.cells),
            )
            yield "cells", subject, one, other
