"""Draws the demo railway from its layout."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import dist
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from acknowledgement_centre.simulator.railway import demo_layout
from acknowledgement_centre.simulator.railway.demo_layout import Stretch
from acknowledgement_centre.simulator.railway.drawing import Board, cells_reaching, spline
from sectors.plan.braking import USUAL_BRAKING
from sectors.plan.content import (
    CallArea,
    Content,
    PlannedBalise,
    PlannedCell,
    PlannedSector,
    PlannedTrack,
)
from sectors.plan.track_lines import JOIN

_RANGE = 2800  # metres, like all below
_MAST_SPACING = 4100
_HALF_WIDTH = 150  # of a sector
_BALISE = 2300  # from the end of a track
_STEPS = 24

_Drawn = tuple[Stretch, Any]  # with its track


@cache
def demo() -> Content:
    """A main line over a border, a branch, a freight line and a yard. Never change it in place."""
    board = Board(*demo_layout.ORIGIN)
    lines = {name: list(_stretches(stretches)) for name, stretches in demo_layout.LINES.items()}
    drawn = [part for line in lines.values() for part in line]
    sidings = list(_sidings())
    yard = shapely.MultiLineString(sidings).convex_hull.buffer(_HALF_WIDTH, quad_segs=4)
    rails = [
        (stretch.ref, f"{name}, {stretch.name.removesuffix(' freight')}", stretch.speed, track)
        for name, line in lines.items()
        for stretch, track in line
    ] + [
        (f"YARD-{n}", f"{demo_layout.YARD.name}, siding {n}", demo_layout.YARD.speed, siding)
        for n, siding in enumerate(sidings, 1)
    ]
    tracks = {
        n: PlannedTrack(n, ref, name, board.geojson([shape])[0], speed)
        for n, (ref, name, speed, shape) in enumerate(rails, 1)
    }
    masts = _masts([*drawn, (demo_layout.YARD, sidings[demo_layout.SIDINGS // 2])])
    cells = _cells(board, masts)
    shapes = [(speed, shape) for _, _, speed, shape in rails]
    grounds = [(stretch, _ground(track, shapes)) for stretch, track in drawn]
    grounds.append((demo_layout.YARD, yard.union(_ground(sidings[0], shapes)).simplify(5)))
    members = cells_reaching([g for _, g in grounds], [site for _, site in masts], _RANGE)
    sectors = {
        n: PlannedSector(n, stretch.name, stretch.identity, board.geojson([ground])[0], reaching)
        for n, ((stretch, ground), reaching) in enumerate(zip(grounds, members, strict=True), 1)
    }
    return Content(cells, tracks, _balises(board, drawn), sectors, _areas(masts, cells))


def _stretches(stretches: tuple[Stretch, ...]) -> Iterator[_Drawn]:
    curve = spline([place for stretch in stretches for place in stretch.places], _STEPS) * 1000
    first, knots = 0, -1
    for stretch in stretches:
        knots += len(stretch.places)
        track = shapely.LineString(curve[first : knots * _STEPS + 1])
        yield stretch, track.simplify(1)
        first = knots * _STEPS


def _ground(track: Any, rails: list[tuple[int, Any]]) -> Any:
    """A sector runs on along each track that joins its own, for the stopping distance there."""
    parts = [track]
    for speed, other in rails:
        stop = USUAL_BRAKING.stopping_distance(speed)
        for end in (*track.boundary.geoms, *other.boundary.geoms):
            if max(end.distance(track), end.distance(other)) < JOIN:
                at = other.project(end)
                parts.append(substring(other, max(0, at - stop), at + stop))
    return shapely.MultiLineString(parts).buffer(_HALF_WIDTH, quad_segs=4).simplify(5)


def _sidings() -> Iterator[Any]:
    """A fan from the yard's throat, wider than life so that it shows on a map."""
    throat, end = np.array(demo_layout.YARD.places) * 1000
    along = end - throat
    across = np.array([-along[1], along[0]]) / np.hypot(*along)
    for n in range(demo_layout.SIDINGS):
        side = n - demo_layout.SIDINGS // 2
        t = np.linspace(0, 1 - 0.04 * abs(side), 30)[:, None]
        spread = np.clip(t / 0.45, 0, 1)
        offset = 110 * side * spread * spread * (3 - 2 * spread)
        yield shapely.LineString(throat + t * along + offset * across).simplify(1)


def _masts(drawn: list[_Drawn]) -> list[tuple[Stretch, Any]]:
    """Walks each track, and puts up a mast a little ahead wherever the signal runs out."""
    masts: list[tuple[Stretch, Any]] = []
    for stretch, track in drawn:
        for metres in range(0, int(track.length) + 100, 100):
            here = track.interpolate(metres).coords[0]
            if all(dist(here, site) > _MAST_SPACING / 2 + 200 for _, site in masts):
                x, y = track.interpolate(metres + _MAST_SPACING / 2 - 200).coords[0]
                masts.append((stretch, (x + 40, y - 60)))
    return masts


def _cells(board: Board, masts: list[tuple[Stretch, Any]]) -> dict[int, PlannedCell]:
    cells = {}
    named: Counter[str] = Counter()
    counted: Counter[int] = Counter()
    for n, (stretch, site) in enumerate(masts, 1):
        foreign = site[0] > demo_layout.BORDER * 1000
        lac = 4900 if foreign else 103 if stretch in demo_layout.BRANCH else 101 + (site[0] > -4000)
        place = stretch.name.removesuffix(" freight")
        named[place] += 1
        counted[lac] += 1
        lon, lat = board.degrees([site])[0].tolist()
        network = demo_layout.FOREIGN_NETWORK if foreign else ""
        ci = 1000 * (lac % 100 or 7) + counted[lac]
        cells[n] = PlannedCell(n, network, lac, ci, f"{place} {named[place]}", lat, lon, _RANGE)
    return cells


def _balises(board: Board, drawn: list[_Drawn]) -> dict[int, PlannedBalise]:
    """Near each end of a track, clear of the next sector, and in its middle."""
    balises: dict[int, PlannedBalise] = {}
    for track_id, (stretch, track) in enumerate(drawn, 1):
        spots = {"A": _BALISE, "B": track.length / 2, "C": track.length - _BALISE}
        for letter, metres in spots.items():
            lon, lat = board.degrees(track.interpolate(metres).coords)[0].tolist()
            n, ref = len(balises) + 1, f"{stretch.ref}-{letter}"
            balises[n] = PlannedBalise(n, ref, f"{stretch.name} {letter}", lat, lon, track_id)
    return balises


def _areas(masts: list[tuple[Stretch, Any]], cells: dict[int, PlannedCell]) -> dict[int, CallArea]:
    areas = {}
    for n, area in enumerate([*demo_layout.TRAIN_AREAS, demo_layout.SHUNTING_AREA], 1):
        number, name, (x, y), radius = area
        inside = [
            cell
            for cell, (_, site) in enumerate(masts, 1)
            if dist(site, (x * 1000, y * 1000)) <= radius * 1000
        ]
        group, own = "599", inside
        if area is not demo_layout.SHUNTING_AREA:
            group, own = "299", [cell for cell in inside if _deepest(masts[cell - 1][1]) == number]
            inside = sorted({*inside, *(other for cell in own for other in _next_to(cell, masts))})
        shared = len({cells[cell].network for cell in inside}) > 1
        areas[n] = CallArea(n, number, name, [group], shared, inside, own)
    return areas


def _next_to(cell: int, masts: list[tuple[Stretch, Any]]) -> Iterator[int]:
    """The cells before and after one along its line. A call from it must reach into them."""
    for other, (_, site) in enumerate(masts, 1):
        if abs(other - cell) == 1 and dist(site, masts[cell - 1][1]) < 2 * _RANGE:
            yield other


def _deepest(site: Any) -> str:
    """The number of the area for group 299 whose edge is furthest from a mast inside it."""
    depths = {
        number: radius * 1000 - dist(site, (x * 1000, y * 1000))
        for number, _, (x, y), radius in demo_layout.TRAIN_AREAS
    }
    return max(depths, key=depths.__getitem__)
