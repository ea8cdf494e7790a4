"""Puts the rows of an area table together into areas."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from numbering.areas.files.names import Names
from numbering.areas.spec import AreaSpec, SideSpec
from tabular import Problem, Row, Table

_OF_THE_AREA = ("name", "groups", "priority", "anchor", "anchor network")
_OF_A_SIDE = {
    name.replace("_", " "): name for name in ("cells", "originating_cells", "dispatchers", "relays")
}  # the field of `SideSpec` for each column


class Fault(Exception):
    def __init__(self, row: int, column: str | None, message: str) -> None:
        self.problem = Problem(row, column, message)


@dataclass(slots=True)
class Listed:
    """What the rows of one area say."""

    row: int  # the first
    number: str
    values: dict[str, Any] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)  # where each value stands
    sides: dict[int, dict[str, list[Any]]] = field(default_factory=dict)
    naming_anchor: set[int] = field(default_factory=set)  # networks


def gather(table: Table, names: Names, blank: int) -> tuple[list[Listed], list[Problem]]:
    """`blank` is the network of rows that name none."""
    found: dict[tuple[str, str], Listed] = {}
    problems = []
    for row in table.rows:
        number = row.values["area"]
        key = (number, row.values.get("variant") or "")
        try:
            network = _network(row, names, blank)
            _add(found.setdefault(key, Listed(row.number, number)), row, network, names)
        except Fault as fault:
            problems.append(fault.problem)
    return list(found.values()), problems


def to_area(
    listed: Listed, stored: AreaSpec | None, present: Collection[str], names: Names
) -> AreaSpec:
    """Builds the area. Where the file lacks a column or a network's row, stored values stay."""
    values = listed.values
    groups = values.get("groups") or (stored.group_ids if stored else ("299",))
    old = stored or AreaSpec(listed.number, "", (), priority=_usual_priority(groups))
    sides = {side.network: side for side in old.sides}
    for network, lists in listed.sides.items():
        side = sides.get(network)
        absent = (name for column, name in _OF_A_SIDE.items() if column not in present)
        kept = {name: getattr(side, name) for name in absent if side}
        given = {_OF_A_SIDE[column]: tuple(items) for column, items in lists.items()}
        sides[network] = SideSpec(network, **kept | given)
    return AreaSpec(
        number=listed.number,
        name=values.get("name", "") if "name" in present else old.name,
        sides=tuple(sides.values()),
        group_ids=tuple(groups),
        priority=values.get("priority", old.priority),
        anchor=_anchor(listed, list(sides), names) if "anchor" in present else old.anchor,
        id=old.id,
        version=old.version,
    )


def _usual_priority(groups: Collection[str]) -> int:
    """SRS 10.2.1: railway emergency; group calls between drivers; railway operation."""
    return 0 if "299" in groups or "599" in groups else 2 if "200" in groups else 3


@contextmanager
def _at(row: int, column: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise Fault(row, column, str(error)) from None


def _network(row: Row, names: Names, blank: int) -> int:
    text, name = row.values.get("network"), row.values.get("network name")
    if not text and not name:
        return blank
    with _at(row.number, "network" if text else "network name"):
        return names.network(text or name or "", name if text and name else "")


def _add(listed: Listed, row: Row, network: int, names: Names) -> None:
    values = row.values
    lists = listed.sides.setdefault(network, {})
    for column in _OF_A_SIDE:
        if items := values.get(column):
            if column == "relays":
                with _at(row.number, column):
                    items = [names.msc(network, name) for name in items]
            lists.setdefault(column, []).extend(items)
    if values.get("anchor"):
        listed.naming_anchor.add(network)
    for column in _OF_THE_AREA:
        if (value := values.get(column)) in (None, "", ()):
            continue
        first = listed.rows.setdefault(column, row.number)
        earlier = listed.values.setdefault(column, value)
        if earlier != value and str(earlier).lower() != str(value).lower():
            raise Fault(
                row.number,
                column,
                f"Area {listed.number} has {_shown(value)} here, but {_shown(earlier)} in row "
                f"{first}. Make them agree, or, for two areas in different networks, tell them "
                "apart in a column “variant”.",
            )


def _shown(value: Any) -> str:
    return f"“{(' '.join(value) if isinstance(value, tuple) else str(value))[:120]}”"


def _anchor(listed: Listed, networks: list[int], names: Names) -> int | None:
    if not (name := listed.values.get("anchor")):
        return None
    if text := listed.values.get("anchor network"):
        with _at(listed.rows["anchor network"], "anchor network"):
            homes = [names.network(text)]
    else:
        homes = names.having_msc(name, networks) or list(listed.naming_anchor)
    with _at(listed.rows["anchor"], "anchor"):
        if len(homes) > 1:
            raise ValueError(f"Say in a column “anchor network” which network “{name}” is in.")
        return names.msc(homes[0], name)
