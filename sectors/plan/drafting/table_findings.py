"""Findings about what a plan does not hold: the numbering, unknown cells and BSCs."""

from collections.abc import Iterator, Sequence

from numbering.areas.spec import AreaSpec, Directory
from numbering.international.check import check_plan
from numbering.models import Network
from sectors.plan.checks.finding import Finding, found, listed
from sectors.plan.content import Content
from sectors.plan.models import Cell


def numbering(areas: Sequence[AreaSpec]) -> Iterator[Finding]:
    """An area acts whether or not a plan is published, so its faults block no plan."""
    for fault in check_plan(areas, Directory.load()):
        yield found(
            "numbering-error" if fault.severity == "error" else "numbering-remark",
            str(fault),
            [fault.code, str(fault)],
            areas=[fault.area] if fault.area else [],
        )


def unknown_cells(areas: Sequence[AreaSpec]) -> Iterator[Finding]:
    """Only in our network, and only once it has cells: a neighbour's are seldom all imported."""
    own = Network.objects.filter(ours=True).values_list("id", flat=True).first()
    named = [(area, side.cells) for area in areas for side in area.sides if side.network == own]
    cells = Cell.objects.filter(network__ours=True)
    if not named or not cells.exists():
        return
    wanted = {int(label.partition("-")[2]) for _, labels in named for label in labels}
    known = {f"{lac}-{ci}" for lac, ci in cells.filter(ci__in=wanted).values_list("lac", "ci")}
    for area, labels in named:
        if unknown := [label for label in labels if label not in known]:
            verb = "is not a known cell" if len(unknown) == 1 else "are not known cells"
            yield found(
                "unknown-cell",
                f"In area {area.number}, {listed('cell', unknown)} {verb} of our network, so the "
                "check cannot tell whom its calls reach there. Correct the area, or import the "
                "missing cells.",
                [area.number, unknown],
                areas=[area.id] if area.id else [],
                size=len(unknown),
            )


def without_bsc(content: Content) -> Iterator[Finding]:
    ids = Cell.objects.filter(network__ours=True, controller=None).values_list("id", flat=True)
    if cells := [content.cells[key] for key in sorted(ids) if key in content.cells]:
        yield found(
            "cell-without-bsc",
            f"No BSC is named for {listed('cell', (cell.label for cell in cells))}, so no sector "
            "can be broadcast there. Import the cells with a column “bsc”.",
            None,
            cells=[cell.id for cell in cells],
        )
