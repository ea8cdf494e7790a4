"""Checks that every stretch of track has a cell and a sector, and that the cell broadcasts it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import shapely

from sectors.plan.checks.finding import Finding, found, length
from sectors.plan.checks.groups import roots
from sectors.plan.checks.stretches import Stretch
from sectors.plan.checks.survey import Survey

SLIVER = 50  # metres; anything shorter is put down to drawing
_GRAIN = 250  # metres to which the ends of a fault are rounded in its key


def track_without_cell(survey: Survey) -> Iterator[Finding]:
    if not survey.atlas.cells.shapes:
        return
    for run in _runs(stretch for stretch in survey.stretches if stretch.cell is None):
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
    for run in _runs(s for s in bare if s.cell is None or not cells[s.cell].network):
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


def _runs(stretches: Iterable[Stretch]) -> list[list[Stretch]]:
    """Joins adjacent stretches into one finding, so that a line without eREC needs one reason."""
    faulty, runs = list(stretches), defaultdict(list)
    root = roots(stretch.nodes for stretch in faulty)
    for stretch in faulty:
        runs[root[stretch.nodes[0]]].append(stretch)
    return [run for run in runs.values() if _metres(run) >= SLIVER]


def _on_track(
    survey: Survey, code: str, run: list[Stretch], lead: str, advice: str, **ids: list[int]
) -> Finding:
    lines = survey.lines
    spans: list[tuple[int, float, float]] = []
    for track, start, end, *_ in run:
        if spans and spans[-1][2] == start:
            start = spans.pop()[1]
        spans.append((track, start, end))
    extent = []
    for track, start, end in spans:
        origin = lines.starts[lines.line_at(start)]
        extent.append((track, round((start - origin) / _GRAIN), round((end - origin) / _GRAIN)))
    tracks = {track for track, _, _ in spans}
    _, start, end = max(spans, key=lambda span: span[2] - span[1])
    return found(
        code,
        f"{lead} {length(_metres(run))} of {survey.name_tracks(tracks)}. {advice}",
        [ids, sorted(extent)],
        sectors=ids.get("sectors", ()),
        cells=ids.get("cells", ()),
        tracks=tracks,
        place=survey.place_on_track((start + end) / 2),
        geometry=survey.atlas.to_geojson(
            shapely.MultiLineString([lines.between(start, end) for _, start, end in spans])
        ),
    )
