"""What one network's switch engineers need to enter for an area."""

from collections.abc import Sequence
from dataclasses import dataclass

from numbering.areas import store
from numbering.areas.spec import AreaSpec, Directory
from numbering.models import Area, Msc, Network

HEADER = ["item", "value", "network", "msc_number", "lac", "ci"]


@dataclass(frozen=True, slots=True)
class Sheet:
    area: AreaSpec
    network: Network
    role: str  # "anchor", "relay", or "none" while it has no MSC in the area
    anchor: Msc | None
    relays: list[Msc]
    cells: list[tuple[int, int]]
    dispatchers: tuple[str, ...]
    originating_cells: Sequence[tuple[int, int]] = ()

    @property
    def stem(self) -> str:
        return f"area-{self.area.number}-{self.network.mcc_mnc or 'ours'}"

    def rows(self) -> list[list[str]]:
        """One fact a row, under `HEADER`."""
        area, here = self.area, self.network.name
        rows = [
            ["Group call area", area.number],
            ["Name", area.name],
            ["Version", str(area.version)],
            ["Network", self.network.mcc_mnc, here],
            ["Role", self.role, here],
            ["eMLPP priority", str(area.priority)],
            *(["Group ID", group] for group in area.group_ids),
            *(["Group call reference", reference] for reference in area.references),
            *(_msc("Anchor MSC", msc) for msc in [self.anchor] if msc),
            *(_msc("Relay MSC", msc) for msc in self.relays),
            *(["Dispatcher", number, here] for number in self.dispatchers),
        ]
        for item, cells in (("Cell", self.cells), ("Originating cell", self.originating_cells)):
            rows += ([item, f"{lac}-{ci}", here, "", str(lac), str(ci)] for lac, ci in cells)
        return [row + [""] * (len(HEADER) - len(row)) for row in rows]


def data_sheet(area: AreaSpec, network: int, directory: Directory) -> Sheet | None:
    """Returns a network's data sheet, or None if it takes no part in the area.

    The anchor's sheet names every relay. Any other names only its own.
    """
    side = area.side(network)
    if side is None:
        return None
    anchor = None if area.anchor is None else directory.mscs[area.anchor]
    anchors = anchor is not None and anchor.network_id == network
    relays = [pk for part in area.sides if anchors or part is side for pk in part.relays]
    return Sheet(
        area,
        directory.networks[network],
        "anchor" if anchors else "relay" if side.relays else "none",
        anchor,
        [directory.mscs[pk] for pk in relays],
        _numbers(side.cells),
        side.dispatchers,
        _numbers(side.originating_cells),
    )


def _numbers(cells: Sequence[str]) -> list[tuple[int, int]]:
    return sorted((int(lac), int(ci)) for lac, ci in (cell.split("-") for cell in cells))


def _msc(item: str, msc: Msc) -> list[str]:
    return [item, msc.name, msc.network.name, msc.number]


def stored_sheet(area_id: int, network: int) -> Sheet | None:
    areas = store.load(Area.objects.filter(pk=area_id))
    return data_sheet(areas[0], network, Directory.load()) if areas else None
