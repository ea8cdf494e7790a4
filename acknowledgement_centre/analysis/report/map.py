"""Draws a call's area and its trains at the call's start, as vector graphics."""

import math
from collections.abc import Iterator
from typing import Any

import shapely
from reportlab.graphics.shapes import Circle, Drawing, Line, PolyLine, Rect, String
from reportlab.graphics.shapes import Path as Outline
from reportlab.lib.colors import white
from shapely.geometry.base import BaseGeometry

from acknowledgement_centre.analysis.report import style
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.calls.reconstruction.replay_map import place_at
from sectors.plan import in_force

LEGEND = (
    "Shaded: the planned coverage of the area's cells. Dashed: its sectors. "
    "Grey: tracks. Numbers are the radios of the table, where they were at the start of the call, "
    "interpolated between their positions; a square needs attention."
)
_HEIGHT, _PAD, _MARK = 230, 22, 6


class _Sheet:
    """Converts metres in the plan's atlas to points on the page."""

    def __init__(self, shown: BaseGeometry) -> None:
        west, south, east, north = shown.bounds
        self.scale = min(
            (style.WIDTH - 2 * _PAD) / max(east - west, 1000),
            (_HEIGHT - 2 * _PAD) / max(north - south, 1000),
        )
        self._middle = ((west + east) / 2, (south + north) / 2)
        self.drawing = Drawing(style.WIDTH, _HEIGHT)

    def placed(self, shape: BaseGeometry) -> BaseGeometry:
        centre = (style.WIDTH / 2, _HEIGHT / 2)
        on_page = shapely.transform(shape, lambda xy: (xy - self._middle) * self.scale + centre)
        return shapely.clip_by_rect(on_page, 0, 0, style.WIDTH, _HEIGHT).simplify(0.1)

    def draw(self, shape: BaseGeometry, **look: Any) -> None:
        for part in _parts(self.placed(shape)):
            if isinstance(part, shapely.LineString):
                self.drawing.add(PolyLine([n for xy in part.coords for n in xy], **look))
            elif isinstance(part, shapely.Polygon):
                outline = Outline(**style.paint(None) | look)
                for ring in (part.exterior, *part.interiors):
                    outline.moveTo(*ring.coords[0])
                    for xy in ring.coords[1:]:
                        outline.lineTo(*xy)
                    outline.closePath()
                self.drawing.add(outline)

    def write(self, x: float, y: float, text: str, colour: Any, anchor: str = "middle") -> None:
        look = {"fontName": style.MEDIUM, "fontSize": 7, "fillColor": colour, "textAnchor": anchor}
        self.drawing.add(String(x, y - 2.5, text, **look))


def drawing(found: Reconstruction) -> Drawing | None:
    """None if the plan of that time does not place the area."""
    scene, atlas = found.scene, in_force.atlas_of(found.plan)
    if scene.coverage.is_empty:
        return None
    places = [place_at(found, train, found.window.start.at) for train in found.trains]
    trains = {n: atlas.point(*place) for n, place in enumerate(places, 1) if place}
    trains = {n: point for n, point in trains.items() if math.isfinite(point.x + point.y)}
    sheet = _Sheet(shapely.GeometryCollection([scene.coverage, *trains.values()]))
    sheet.drawing.add(Rect(0, 0, style.WIDTH, _HEIGHT, **style.paint(style.SUNKEN)))
    area = shapely.union_all(list(_parts(scene.coverage)))
    sheet.draw(area, fillColor=style.ACCENT_SOFT, strokeColor=style.ACCENT_MID, strokeWidth=0.8)
    for key in atlas.tracks.near(area, style.WIDTH / sheet.scale):
        sheet.draw(atlas.tracks.shapes[key], strokeColor=style.MUTED, strokeWidth=0.9)
    of_cell = scene.content.sectors_of_cell
    for key, sector in {s.id: s for cell in scene.cells for s in of_cell.get(cell, ())}.items():
        shape = atlas.sectors.shapes.get(key)
        if shape is None or (seen := sheet.placed(shape)).is_empty:
            continue
        sheet.draw(shape, strokeColor=style.ACCENT, strokeWidth=0.5, strokeDashArray=[3, 2])
        x, y = seen.representative_point().coords[0]
        away = 1 if y > _HEIGHT / 2 else -1
        label_y = min(max(y + 30 * away, 6), _HEIGHT - 6)
        leader = Line(x, y, x, label_y - 5 * away, strokeColor=style.ACCENT, strokeWidth=0.4)
        sheet.drawing.add(leader)
        label_x = min(max(x, 16), style.WIDTH - 16)
        sheet.write(label_x, label_y, f"Sector {sector.identity or '?'}", style.ACCENT)
    _mark_trains(sheet, found, trains)
    _scale_bar(sheet)
    return sheet.drawing


def _mark_trains(sheet: _Sheet, found: Reconstruction, trains: dict[int, shapely.Point]) -> None:
    """A mark that would hide another moves up, on a line to its true place."""
    taken: list[tuple[float, float]] = []
    for point in trains.values():
        ((x, true_y),) = shapely.get_coordinates(sheet.placed(point)).tolist()
        y = true_y
        while y < _HEIGHT - 3 * _MARK and any(math.dist((x, y), t) < 2 * _MARK for t in taken):
            y += 2 * _MARK + 1
        taken.append((x, y))
        sheet.drawing.add(Line(x, true_y, x, y, strokeColor=style.MUTED, strokeWidth=0.4))
    for number, (x, y) in zip(trains, taken, strict=True):
        if found.trains[number - 1].verdict.warning:
            look = style.paint(style.WARNING, white)
            sheet.drawing.add(Rect(x - _MARK, y - _MARK, 2 * _MARK, 2 * _MARK, **look))
        else:
            sheet.drawing.add(Circle(x, y, _MARK, **style.paint(style.ACCENT, white)))
        sheet.write(x, y, str(number), white)


def _scale_bar(sheet: _Sheet) -> None:
    most = 90 / sheet.scale
    power = 10 ** math.floor(math.log10(most))
    metres = max(step * power for step in (1, 2, 5) if step * power <= most)
    end = 10 + metres * sheet.scale
    sheet.drawing.add(PolyLine([10, 13, 10, 10, end, 10, end, 13], strokeColor=style.TEXT))
    sheet.write(end + 4, 12, f"{metres / 1000:g} km, north is up", style.TEXT, "start")


def _parts(shape: BaseGeometry) -> Iterator[BaseGeometry]:
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from _parts(part)
    elif not shape.is_empty:
        yield shape
