"""Reads the tracks of railML 2, as far as its `geoCoord` elements place them."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from sectors.plan.files import markup, projection
from tabular import Refused

_UNPLACED = "so its tracks cannot be placed on a map."
# What lies on the track itself. Signals and balises may be drawn beside it.
_ON_TRACK = ("trackBegin", "trackEnd", "switch", "crossing", "geoMapping", "crossSection")


def records(text: str, crs: str, notes: list[str]) -> list[Any]:
    """`crs` is the system that a person has named, if any."""
    *_, root = markup.elements(text)
    if root.get("version", "").startswith("3"):
        raise Refused("This is railML 3, and only railML 2 is read. Export that, or GeoJSON.")
    stations = {ocp.get("id"): ocp.find("geoCoord") for ocp in root.iter("ocp")}
    try:
        courses = [(track, _course(track, stations)) for track in root.iter("track")]
        marks = [mark for _, course in courses for mark in course]
        if not marks:
            raise Refused(f"This railML has no coordinates (geoCoord), {_UNPLACED}")
        codes = {code for mark in marks if (code := mark.get("epsgCode"))}
        if len(codes) > 1 and not crs:
            raise Refused("This railML mixes coordinate systems. Export it in one.")
        stated = crs or next(iter(codes), "")
        if not stated and any(abs(n) > 180 for mark in marks for n in _pair(mark)):
            raise Refused(
                f"This railML has a drawing's coordinates and names no system, {_UNPLACED} "
                "If they are of a national grid, give the option “crs”."
            )
        system = projection.system(stated) if stated else None
        # The numbers come in the order of the system's own axes: latitude first, for WGS 84.
        step = -1 if system is None or system.axis_info[0].direction == "north" else 1
        if not stated:
            notes.append("The railML names no system. It was read as latitude, then longitude.")
        return [
            _record(track, [_pair(mark)[::step] for mark in course], stated)
            for track, course in courses
        ]
    except ValueError:
        raise Refused("A coordinate, position or speed of this railML is not a number.") from None


def _course(track: Element, stations: dict[Any, Element | None]) -> list[Element]:
    return [mark for _, mark in sorted(_marks(track, stations), key=lambda pair: pair[0])]


def _marks(track: Element, stations: dict[Any, Element | None]) -> Iterator[tuple[float, Element]]:
    for element in track.iter():
        if element.tag in _ON_TRACK:
            mark = element.find("geoCoord")
            if mark is None:
                refs = (part.get("ocpRef") for part in element.iter() if part.get("ocpRef"))
                mark = stations.get(next(refs, ""))
            if mark is not None:
                yield float(element.get("pos", "inf" if element.tag == "trackEnd" else 0)), mark


def _pair(mark: Element) -> list[float]:
    first, second, *_ = map(float, mark.get("coord", "").split())
    return [first, second]


def _record(track: Element, points: list[list[float]], crs: str) -> dict[str, Any]:
    speeds = [change.get("vMax", "end") for change in track.iter("speedChange")]
    return {
        "id": track.get("id"),
        "code": track.get("code"),
        "name": track.get("name"),
        "speed": max((round(float(speed)) for speed in speeds if speed != "end"), default=None),
        "geometry": {"type": "LineString", "coordinates": points, "crs": crs or None},
    }
