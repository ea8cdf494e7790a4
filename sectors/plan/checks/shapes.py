"""Checks that each sector has a valid outline and at least one cell."""

import re
from collections.abc import Iterator

import shapely

from sectors.plan.checks.finding import Finding, found
from sectors.plan.checks.survey import Survey
from sectors.plan.geometry import POLYGONS


def invalid_geometry(survey: Survey) -> Iterator[Finding]:
    for sector in survey.content.sectors.values():
        shape, place = survey.atlas.drawn.get(sector.id), None
        if not sector.geometry:
            continue
        if shape is None:
            fault = "is empty, is not closed, or is not in degrees of longitude and latitude"
        elif shape.geom_type not in POLYGONS:
            fault = f"is a {shape.geom_type}, which encloses no ground"
        elif not shape.is_valid:
            reason = shapely.is_valid_reason(shape)
            fault = f"is not a valid polygon ({reason.partition('[')[0].lower()})"
            if spot := re.search(r"\[(\S+) ([^\s\]]+)", reason):
                place = survey.atlas.place(float(spot[1]), float(spot[2]))
        else:
            continue
        yield found(
            "invalid-geometry",
            f"The outline of sector “{sector.name}” {fault}, so nobody can tell which trains "
            "are inside it. Reshape it or draw it again.",
            ["sector", sector.id],
            sectors=[sector.id],
            place=place or survey.place(sector.cells),
        )
    for track in survey.content.tracks.keys() - set(survey.lines.track.tolist()):
        yield found(
            "invalid-geometry",
            f"The geometry of {survey.name_tracks([track])} is not a line with a length, so "
            "nothing on it can be checked. Import it again or delete it.",
            ["track", track],
            tracks=[track],
        )


def without_cell(survey: Survey) -> Iterator[Finding]:
    for sector in survey.content.sectors.values():
        if not sector.cells:
            yield found(
                "no-cell",
                f"No cell would broadcast sector “{sector.name}”, so radios could not confirm "
                "its identity. Add the cells that cover it, or delete it.",
                sector.id,
                sectors=[sector.id],
                place=survey.place(sectors=[sector.id]),
            )
