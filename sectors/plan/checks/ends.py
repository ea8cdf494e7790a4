"""Reports where the tracks do not join, since no route is followed across such a place."""

from collections import defaultdict
from collections.abc import Iterator
from math import cos, radians
from typing import Any, NamedTuple

import numpy as np
import shapely

from sectors.plan.checks.finding import Finding, found, length
from sectors.plan.checks.groups import roots
from sectors.plan.checks.survey import Survey
from sectors.plan.track_graph import GAP
from sectors.plan.track_lines import JOIN, Lines

NEAR_MISS = 500  # metres within which an end that points at a track probably belongs to it
_AHEAD = cos(radians(45))
_HEADING = 50  # metres of line that give the direction of its end


class _Gap(NamedTuple):
    metres: float
    end: float  # chainages
    met: float


def open_ends(survey: Survey) -> Iterator[Finding]:
    lines = survey.lines
    if not len(lines.track):
        return
    ends, nearest, ahead = _gaps(lines)
    bridged = [gap for gap in nearest.values() if JOIN < gap.metres <= GAP]
    loose = [end for end in ends if end not in nearest or nearest[end].metres > GAP]
    if bridged:
        widest = max(bridged)
        yield _finding(
            survey,
            "bridged-gaps",
            f"At {_count(len(bridged))} the drawing stops short of another track. The check takes "
            f"them to join. The widest gap is {length(widest.metres)}, between "
            f"{survey.name_tracks(_tracks(lines, [widest]))}.",
            None,
            [widest, *(gap for gap in bridged if gap != widest)],
        )
    missing = {end: ahead[end] for end in loose if end in ahead}
    for gap in missing.values():
        if gap.met in missing and missing[gap.met].met == gap.end and gap.met < gap.end:
            continue  # two ends that face each other are one gap
        own, other = lines.track[lines.line_at(np.array(gap[1:]))].tolist()
        yield _finding(
            survey,
            "loose-end",
            f"The end of {survey.name_tracks([own])} points at {survey.name_tracks([other])}, "
            f"{length(gap.metres)} away. If they join, trains approach by a route that was not "
            "checked. Draw the missing track, or record that there is none.",
            [own, other, gap.end in lines.starts],
            [gap],
        )
    if dead := [end for end in loose if end not in missing]:
        tracks = lines.track[lines.line_at(np.array(dead))].tolist()
        yield found(
            "dead-ends",
            f"No route was followed beyond {_count(len(dead))} of "
            f"{survey.name_tracks(set(tracks))}. If a line goes on there, import the rest of it.",
            None,
            tracks=tracks,
            place=survey.place_on_track(dead[0]),
            geometry=survey.atlas.to_geojson(shapely.MultiPoint(lines.xy(np.array(dead)))),
        )


def pieces(survey: Survey) -> Iterator[Finding]:
    """Notes each connected piece of the network but the longest."""
    lines = survey.lines
    root = roots(map(tuple, lines.line_at(survey.graph.joints).tolist()))
    members = defaultdict(list)
    for line in range(len(lines.track)):
        members[root.get(line, line)].append(line)
    lengths = lines.ends - lines.starts
    sized = sorted((float(lengths[piece].sum()), piece) for piece in members.values())
    for metres, piece in sized[:-1]:
        tracks = sorted(set(lines.track[piece].tolist()))
        yield found(
            "track-piece",
            f"No route leads from the rest of the network to {length(metres)} of "
            f"{survey.name_tracks(tracks)}. If one should, draw the missing track.",
            [tracks, piece[0] - int(np.argmax(lines.track == lines.track[piece[0]]))],
            tracks=tracks,
            place=survey.place_on_track(float(lines.starts[piece[0]])),
            size=metres,
        )


def _gaps(lines: Lines) -> tuple[list[float], dict[float, _Gap], dict[float, _Gap]]:
    """The ends of open lines; for each, the gap to the nearest other line, and to that ahead."""
    middles = (lines.starts + lines.ends) / 2
    is_open = np.tile((lines.xy(lines.starts) != lines.xy(lines.ends)).any(axis=1), 2)
    ends = np.concatenate([lines.starts, lines.ends])[is_open]
    xy = lines.xy(ends)
    heading = xy - lines.xy(
        ends + np.clip(np.tile(middles, 2)[is_open] - ends, -_HEADING, _HEADING)
    )
    end, met = lines.near(shapely.points(xy), NEAR_MISS)
    other = lines.line_at(met) != lines.line_at(ends[end])
    end, met = end[other], met[other]
    across = lines.xy(met) - xy[end]
    metres = np.hypot(*across.T)
    faced = (across * heading[end]).sum(axis=1) >= _AHEAD * metres * np.hypot(*heading[end].T)
    rows = np.column_stack([metres, ends[end], met])
    return ends.tolist(), _least(rows), _least(rows[faced])


def _least(rows: Any) -> dict[float, _Gap]:
    return {row[1]: _Gap(*row) for row in sorted(rows.tolist(), reverse=True)}


def _tracks(lines: Lines, gaps: list[_Gap]) -> set[int]:
    return set(lines.track[lines.line_at(np.array(gaps)[:, 1:].ravel())].tolist())


def _count(ends: int) -> str:
    return "one end" if ends == 1 else f"{ends:,} ends"


def _finding(survey: Survey, code: str, message: str, essence: object, gaps: list[_Gap]) -> Finding:
    xy = survey.lines.xy(np.array(gaps)[:, 1:].ravel()).reshape(-1, 2, 2)
    return found(
        code,
        message,
        essence,
        tracks=_tracks(survey.lines, gaps),
        place=survey.place_on_track(gaps[0].end),
        geometry=survey.atlas.to_geojson(shapely.MultiLineString(list(xy))),
        size=NEAR_MISS - gaps[0].metres,  # the narrower a gap, the likelier it is a fault
    )
