"""How people name a cell: LAC-CI in decimal, with MCC-MNC in front for another network's."""

import re
from collections import defaultdict

from sectors.plan.models import Cell

_LABEL = re.compile(r"(?:([0-9]{3}-[0-9]{2,3})-)?([0-9]{1,5})-([0-9]{1,5})")


class CellLabels:
    """All cells, read once for any number of lookups."""

    def __init__(self) -> None:
        self.of: dict[int, str] = {}
        self._cells: dict[tuple[int, int], list[tuple[int, str, bool]]] = defaultdict(list)
        rows = Cell.objects.values_list("id", "network__mcc_mnc", "network__ours", "lac", "ci")
        for cell_id, network, ours, lac, ci in rows.order_by():
            self.of[cell_id] = f"{lac}-{ci}" if ours else f"{network}-{lac}-{ci}"
            self._cells[lac, ci].append((cell_id, network, ours))

    def find(self, label: str) -> int:
        """Finds a cell by label.

        Without a network it is ours, or else the only one with that label.
        """
        if not (match := _LABEL.fullmatch(label)):
            raise ValueError(f"“{label}” is not LAC-CI in decimal, such as 1-11171.")
        cells = self._cells.get((int(match[2]), int(match[3])), [])
        if match[1]:
            cells = [cell for cell in cells if cell[1] == match[1]]
        cells = [cell for cell in cells if cell[2]] or cells
        if not cells:
            raise ValueError(f"There is no cell {label}. Import the cells first.")
        if len(cells) > 1:
            raise ValueError(f"Several networks have a cell {label}. Write {self.of[cells[0][0]]}.")
        return cells[0][0]
