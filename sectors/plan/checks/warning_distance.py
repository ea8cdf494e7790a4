"""Reports where a call can miss a train that could not stop, once for each area or sector."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sectors.plan.checks import calls
from sectors.plan.checks.approaches import Exposure
from sectors.plan.checks.extents import Extent, extents
from sectors.plan.checks.finding import Finding, length
from sectors.plan.checks.survey import Survey


class _Shortfall(NamedTuple):
    margin: float  # the least; it is negative
    worst: float  # the chainage that has it
    culprit: int  # the stretch of the train that is missed there
    span: tuple[float, float]


def short_areas(survey: Survey) -> Iterator[Finding]:
    short: dict[tuple[int, ...], list[_Shortfall]] = defaultdict(list)
    missed: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for cell in survey.calling_cells:
        if areas := survey.origins.get(cell):
            parts, exposure = _from_cell(survey, cell, any)
            if parts:
                short[areas] += parts
                missed[areas].update(survey.stretches[n].cell or 0 for n in exposure.missed)
    for (areas, parts), extent in zip(short.items(), _extents(survey, short), strict=True):
        named, cells = survey.name_areas(areas), survey.name_cells(missed[areas])
        if len(areas) > 1:
            named = f"one of {named}"
        yield extent.finding(
            "warning-distance",
            f"{_fault(survey, parts, extent, f'goes to {named}')} Add {cells} to the area.",
            [[survey.content.areas[key].number for key in areas], sorted(missed[areas])],
            cells=missed[areas],
            areas=areas,
        )


def open_choices(survey: Survey) -> Iterator[Finding]:
    """Finds the cells whose calls are safe only if the switch chooses the right area."""
    short = {
        cell: parts
        for cell in survey.calling_cells
        if len(survey.origins.get(cell, ())) > 1
        and (parts := _from_cell(survey, cell, all)[0]) != _from_cell(survey, cell, any)[0]
    }
    if short:
        [extent] = _extents(survey, {0: [part for parts in short.values() for part in parts]})
        yield extent.finding(
            "area-choice",
            f"The switch could choose among several areas for {survey.name_cells(short)}. With the "
            f"wrong one, a call from {length(extent.metres)} of track misses a train that could "
            "not stop. State the originating cells of these areas.",
            sorted(short),
            cells=short,
            areas=(area for cell in short for area in survey.origins[cell]),
        )


def short_sectors(survey: Survey) -> Iterator[Finding]:
    exposures = {sector: calls.through_sector(survey, sector) for sector in survey.holding}
    short: dict[int, list[_Shortfall]] = defaultdict(list)
    for index, sectors in enumerate(survey.held):
        if sectors and all(exposures[sector].nodes for sector in sectors):
            for choice, part in _shortfalls(survey, index, [exposures[s] for s in sectors]):
                short[sectors[choice]].append(part)
    for (sector, parts), extent in zip(short.items(), _extents(survey, short), strict=True):
        beyond = [survey.stretches[part.culprit] for part in parts]
        others = {other for part in parts for other in survey.held[part.culprit]}
        yield extent.finding(
            "warning-distance",
            f"{_fault(survey, parts, extent, f'selects {survey.name_sectors([sector])}')} Extend "
            f"the sector along {survey.name_tracks({stretch.track for stretch in beyond})} into "
            f"{survey.name_sectors(others)}, or merge them.",
            [sector, sorted(others)],
            sectors=[sector, *others],
        )


def _from_cell(
    survey: Survey, cell: int, carried: calls.Carried
) -> tuple[list[_Shortfall], Exposure]:
    exposure = calls.through_area(survey, cell, carried)
    exposed = survey.served_by[cell] if exposure.nodes else ()
    return [part for n in exposed for _, part in _shortfalls(survey, n, [exposure])], exposure


def _shortfalls(
    survey: Survey, index: int, choices: Sequence[Exposure]
) -> Iterator[tuple[int, _Shortfall]]:
    """Each part of a stretch that falls short, with the choice that is best at its worst place."""
    stretch = survey.stretches[index]
    for start, end in calls.too_short(stretch, choices):
        (margin, culprit), choice, worst = min(
            max((exposure.at(stretch, at), n, at) for n, exposure in enumerate(choices))
            for at in (start, (start + end) / 2, end)
        )
        yield choice, _Shortfall(margin, worst, culprit, (start, end))


def _extents(survey: Survey, short: Mapping[Any, list[_Shortfall]]) -> list[Extent]:
    spans = [[part.span for part in parts] for parts in short.values()]
    return extents(survey, spans, [min(parts).worst for parts in short.values()])


def _fault(survey: Survey, parts: list[_Shortfall], extent: Extent, call: str) -> str:
    worst = min(parts)
    stop = survey.approaches.stops[worst.culprit]
    return (
        f"A call from {length(extent.metres)} of {survey.name_tracks(extent.tracks)} {call}, and "
        f"can miss a train that needs {length(stop)} to stop. The warning falls short by up to "
        f"{length(max(-worst.margin, 10))}."
    )
