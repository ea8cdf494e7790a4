"""Checks that every stretch of track has a cell and a sector, and that the cell broadcasts it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from sectors.plan.checks.extents import extents
from sectors.plan.checks.finding import Finding, length
from sectors.plan.checks.groups import roots
from sectors.plan.checks.stretches import Stretch
from sectors.plan.checks.survey import Survey

SLIVER = 50  # metres; anything shorter is put down to drawing


def track_without_cell(survey: Survey) -> Iterator[Finding]:
    if not survey.atlas.cells.shapes:
        return
    for run in runs(stretch for stretch in survey.stretches if stretch.cell is None):
        yield _on_track(
            survey,
            "track-without-cell",
            run,
            "No cell reaches",
            "A train there could neither send nor hear an emergency call. Add the missing "
            "cell, or correct the range or coverage of the nearest.",
        )


def track_without_sector(survey: Survey) -> Iterator[Finding]:
    """Finds track with no sector, except where another network serves it and so must plan it."""
    cells = survey.content.cells
    bare = (s for s in survey.stretches if not s.sectors)
    for run in runs(s for s in bare if s.cell is None or not cells[s.cell].network):
        yield _on_track(
            survey,
            "track-without-sector",
            run,
            "No sector covers",
            "A train there gets no identity of its own. If it keeps one from elsewhere, it can "
            "ignore a call that concerns it. Extend a sector over the track, or record why it "
            "stays on plain emergency calls.",
        )


def served_from_outside(survey: Survey) -> Iterator[Finding]:
    for key, stretches in survey.stretches_in.items():
        sector = survey.content.sectors[key]
        own = {None, *sector.cells}
        outside = [stretch for stretch in stretches if stretch.cell not in own]
        # A sector with no geometry ends where its cells stop serving.
        if not (sector.geometry and sector.cells and _metres(outside) >= SLIVER):
            continue
        cells = sorted({stretch.cell for stretch in outside if stretch.cell is not None})
        yield _on_track(
            survey,
            "served-from-outside",
            outside,
            f"In sector “{sector.name}”, a cell that is not one of its own serves",
            "A radio there would not hear the sector's identity and could drop it. Add "
            f"{survey.name_cells(cells)} to the sector, or reshape it.",
            sectors=[key],
            cells=cells,
        )


def _metres(stretches: Iterable[Stretch]) -> float:
    return sum(stretch.end - stretch.start for stretch in stretches)


def runs(stretches: Iterable[Stretch], least: float = SLIVER) -> list[list[Stretch]]:
    """Joins adjacent stretches into one finding, so that a line without eREC needs one reason."""
    faulty, joined = list(stretches), defaultdict(list)
    root = roots(stretch.nodes for stretch in faulty)
    for stretch in faulty:
        joined[root[stretch.nodes[0]]].append(stretch)
    return [run for run in joined.values() if _metres(run) >= least]


def _on_track(
    survey: Survey, code: str, run: list[Stretch], lead: str, advice: str, **ids: list[int]
) -> Finding:
    [extent] = extents(survey, [[(stretch.start, stretch.end) for stretch in run]])
    where = f"{length(extent.metres)} of {survey.name_tracks(extent.tracks)}"
    return extent.finding(code, f"{lead} {where}. {advice}", ids, **ids)
