"""Masts with no LAC or CI become planned cells, and later take their real numbers."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import count, product

from numbering.areas import store
from sectors.plan.files.comparison import Write
from sectors.plan.files.stored import State, Stored
from sectors.plan.provisional import PROVISIONAL_LAC
from tabular import Row, Table

_SAME_MAST = 0.001  # degrees, about 100 m: a permit gives its place to a second of arc or worse

Existing = Mapping[Hashable, Stored]
Names = Mapping[str, str]  # of networks, by MCC-MNC


class _Masts:
    """Stored cells by their place."""

    def __init__(self, cells: list[State]) -> None:
        self._squares: dict[Hashable, list[State]] = defaultdict(list)
        for cell in cells:
            if cell["lat"] is not None:
                self._squares[cell["network"], *self._square(cell)].append(cell)

    def _square(self, cell: State) -> tuple[int, int]:
        return int(cell["lat"] // _SAME_MAST), int(cell["lon"] // _SAME_MAST)

    def at(self, network: str, place: State) -> list[State]:
        """Those on the same mast: first any of the same name, then the nearest."""
        if place["lat"] is None or place["lon"] is None:
            return []

        def apart(cell: State) -> float:
            return float(max(abs(cell["lat"] - place["lat"]), abs(cell["lon"] - place["lon"])))

        north, east = self._square(place)
        around = product([network], range(north - 1, north + 2), range(east - 1, east + 2))
        near = [c for key in around for c in self._squares.get(key, ()) if apart(c) <= _SAME_MAST]
        return sorted(near, key=lambda cell: (cell["name"] != place["name"], apart(cell)))


def number(table: Table, existing: Existing, names: Names) -> None:
    """Gives each row the provisional LAC and a CI: that of the stored cell on its mast, if any."""
    cells = [row.state for row in existing.values()]
    planned = [cell for cell in cells if cell["lac"] == PROVISIONAL_LAC]
    masts, fresh = _Masts(cells), count(max((cell["ci"] for cell in planned), default=0) + 1)
    numbers: dict[Hashable, int] = {}
    claimed: set[tuple[str, int]] = set()
    kept: list[Row] = []
    for row in table.rows:
        values, network = row.values, names[row.values["network"]]
        mast = network, values["name"], values["lat"], values["lon"]
        if mast not in numbers:
            there = masts.at(network, values)
            free = [c for c in there if c["lac"] == PROVISIONAL_LAC]
            free = [cell for cell in free if (network, cell["ci"]) not in claimed]
            if not free and any(cell["lac"] != PROVISIONAL_LAC for cell in there):
                continue
            numbers[mast] = free[0]["ci"] if free else next(fresh)
            claimed.add((network, numbers[mast]))
        values.update(lac=PROVISIONAL_LAC, ci=numbers[mast])
        kept.append(row)
    if real := len(table.rows) - len(kept):
        table.notes.append(f"Masts left out because a numbered cell stands there: {real:,}.")
    table.rows = kept
    table.notes.append(
        "The file has no LAC or CI, so its masts are planned cells, labelled "
        f"{PROVISIONAL_LAC}-1 and so on. A plan with them can be checked, but not published."
    )


def successors(table: Table, existing: Existing, names: Names) -> dict[Hashable, Stored]:
    """The planned cells that new rows take over, by the rows' keys: by place, or else by name."""
    waiting = {key: row for key, row in existing.items() if row.state["lac"] == PROVISIONAL_LAC}
    masts, named = _Masts([row.state for row in waiting.values()]), defaultdict(list)
    for row in waiting.values():
        named[row.state["network"], row.state["name"]].append(row.state)
    found: dict[Hashable, Stored] = {}
    for values in (row.values for row in table.rows if waiting):
        network = names[values["network"]]
        key = network, values["lac"], values["ci"]
        if key in existing or key in found or values["lac"] == PROVISIONAL_LAC:
            continue
        namesakes = named[network, values["name"]] if values["lat"] is None else []
        for cell in masts.at(network, values) or (namesakes if len(namesakes) == 1 else []):
            if old := waiting.pop((network, PROVISIONAL_LAC, cell["ci"]), None):
                found[key] = old
                break
    if found:
        table.notes.append(f"Planned cells that get their LAC and CI: {len(found):,}.")
    return found


def relabel_areas(writes: list[Write], networks: Mapping[str, int], actor: str) -> None:
    """An area names its cells by label, so it must follow those that get their real one."""
    labels = {
        (networks[after["network"]], _label(before.state)): _label(after)
        for before, after, _ in writes
        if before and _label(before.state) != _label(after)
    }
    changed = []
    for area in store.load() if labels else ():
        sides = tuple(
            replace(
                side,
                cells=_relabelled(side.cells, side.network, labels),
                originating_cells=_relabelled(side.originating_cells, side.network, labels),
            )
            for side in area.sides
        )
        if sides != area.sides:
            changed.append(replace(area, sides=sides))
    if changed:
        store.save(changed, actor)


def _relabelled(
    cells: tuple[str, ...], network: int, labels: Mapping[tuple[int, str], str]
) -> tuple[str, ...]:
    return tuple(labels.get((network, label), label) for label in cells)


def _label(cell: State) -> str:
    return f"{cell['lac']}-{cell['ci']}"
