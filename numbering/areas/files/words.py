"""An area in words, for previews and comparisons."""

from collections.abc import Iterator, Sequence

from numbering.areas.spec import AreaSpec, Directory, SideSpec
from tabular.importing.preview import Difference

HEADINGS = ("Area", "Name", "Groups", "Priority", "Anchor", "Cells", "Dispatchers", "Relays")


def values(area: AreaSpec, directory: Directory) -> tuple[str, ...]:
    cells, dispatchers, relays = [], [], []
    for side in area.sides:
        network = directory.networks[side.network].name
        place = f"{network}: " if area.international else ""
        cells.append(f"{network}: {' '.join(side.cells) or 'none'}")
        if side.dispatchers:
            dispatchers.append(place + " ".join(side.dispatchers))
        if side.relays:
            relays.append(place + ", ".join(_relays(side, directory)))
    return (
        area.number,
        area.name,
        " ".join(area.group_ids),
        str(area.priority),
        anchor(area, directory),
        *map("; ".join, (cells, dispatchers, relays)),
    )


def anchor(area: AreaSpec, directory: Directory) -> str:
    if area.anchor is None:
        return ""
    msc = directory.mscs[area.anchor]
    return f"{msc.name} ({directory.networks[msc.network_id].name})"


def differences(before: AreaSpec, after: AreaSpec, directory: Directory) -> Iterator[Difference]:
    for field, old, new in (
        ("Name", before.name, after.name),
        ("Groups", " ".join(before.group_ids), " ".join(after.group_ids)),
        ("Priority", str(before.priority), str(after.priority)),
        ("Anchor", anchor(before, directory), anchor(after, directory)),
        ("Networks", networks(before, directory), networks(after, directory)),
    ):
        if old != new:
            yield Difference(field, old, new)
    for side in after.sides:
        was = before.side(side.network) or SideSpec(side.network)
        for field, had, has in (
            ("Cells", was.cells, side.cells),
            ("Originating cells", was.originating_cells, side.originating_cells),
            ("Dispatchers", was.dispatchers, side.dispatchers),
            ("Relays", _relays(was, directory), _relays(side, directory)),
        ):
            if had != has:
                moves = {"adds": only_in(has, had), "removes": only_in(had, has)}
                summary = "; ".join(f"{verb} {items}" for verb, items in moves.items() if items)
                place = f"{field} in {directory.networks[side.network].name}"
                yield Difference(place, " ".join(had), " ".join(has), summary)


def networks(area: AreaSpec, directory: Directory) -> str:
    return ", ".join(sorted(directory.networks[side.network].name for side in area.sides))


def only_in(these: Sequence[str], those: Sequence[str]) -> str:
    excluded = set(those)
    return " ".join(item for item in these if item not in excluded)


def _relays(side: SideSpec, directory: Directory) -> tuple[str, ...]:
    return tuple(sorted(directory.mscs[relay].name for relay in side.relays))
