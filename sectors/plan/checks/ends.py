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

NEAR_MISS = 1500  # metres; published lines often leave out a whole station
_AHEAD = 30  # degrees off its heading within which an end points at a track
_ONWARD = 120  # degrees off its heading within which a line leads on from an end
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
    bridged = [gap for gap in nearest.values() if gap.metres > JOIN]
    loose = [end for end in ends if end not in nearest]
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
    for gap in _distinct(lines, list(ahead.values())):
        own, other = lines.track[lines.line_at(np.array(gap[1:]))].tolist()
        yield _finding(
            survey,
            "loose-end",
            f"The end of {survey.name_tracks([own])} points at {survey.name_tracks([other])}, "
            f"{length(gap.metres)} away. If they join, trains approach by a route that was not "
            "checked. Draw the missing track, or record that there is none.",
            [own, other, round(gap.metres / GAP)],
            [gap],
        )
    if dead := [end for end in loose if end not in ahead]:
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
    """The ends of open lines; the gap from each to a line that leads on, and to one further ahead.

    The two tracks of a line often stop side by side. They join, but neither leads on.
    """
    is_open = np.tile((lines.xy(lines.starts) != lines.xy(lines.ends)).any(axis=1), 2)
    ends = np.concatenate([lines.starts, lines.ends])[is_open]
    xy = lines.xy(ends)
    heading = -(_from(lines, ends, -_HEADING) + _from(lines, ends, _HEADING))  # one of them is zero

    def gaps(among: Any, within: float) -> tuple[Any, Any, Any]:
        end, met = lines.near(shapely.points(xy[among]), within)
        other = lines.line_at(met) != lines.line_at(ends[among[end]])
        end, met = among[end[other]], met[other]
        across = lines.xy(met) - xy[end]
        return end, across, np.column_stack([np.hypot(*across.T), ends[end], met])

    end, _, near = gaps(np.arange(len(ends)), GAP)
    onward = [_from(lines, near[:, 2], way) for way in (-_HEADING, _HEADING)]
    leads_on = np.logical_or(*(_within(way, heading[end], _ONWARD) for way in onward))
    end, across, far = gaps(np.setdiff1d(np.arange(len(ends)), end[leads_on]), NEAR_MISS)
    faced = _within(across, heading[end], _AHEAD) & (far[:, 0] > GAP)
    return ends.tolist(), _least(near[leads_on]), _least(far[faced])


def _from(lines: Lines, chainage: Any, metres: float) -> Any:
    """The vectors from places to those so much further along their lines, or to the ends."""
    line = lines.line_at(chainage)
    further = np.clip(chainage + metres, lines.starts[line], lines.ends[line])
    return lines.xy(further) - lines.xy(chainage)


def _within(vectors: Any, headings: Any, degrees: float) -> Any:
    """Whether each vector has some length, and points at most so far off its heading."""
    lengths = np.hypot(*vectors.T)
    least = cos(radians(degrees)) * lengths * np.hypot(*headings.T)
    return (lengths > 1) & ((vectors * headings).sum(axis=1) >= least)


def _distinct(lines: Lines, gaps: list[_Gap]) -> list[_Gap]:
    """Ends that face each other, or that stop side by side, are one gap: the narrowest."""
    gaps = sorted(gaps)
    xy = lines.xy(np.array(gaps).reshape(-1, 3)[:, 1:].ravel()).reshape(-1, 2, 2)
    middles: Any = shapely.points(xy.mean(axis=1))
    root = roots(map(tuple, shapely.STRtree(middles).query(middles, "dwithin", GAP).T.tolist()))
    return [gap for index, gap in enumerate(gaps) if root[index] == index]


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
