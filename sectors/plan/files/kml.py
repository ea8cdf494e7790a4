"""Reads the placemarks of KML (OGC 12-007r2). Links to other files are never followed."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from sectors.plan.files import markup
from tabular import Problem, Refused


def declared_encoding(data: bytes) -> str | None:
    match = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data[:200])
    # What reads as ASCII here is not UTF-16, whatever it says.
    return match[1].decode() if match and b"utf" not in match[1].lower() else None


def records(text: str) -> list[Any]:
    found: list[Any] = []
    for element in markup.elements(text):
        if element.tag == "NetworkLink":
            raise Refused("The KML links to another file. Import that file itself.")
        if element.tag == "Placemark":
            found.append(_record(element, len(found) + 1))
            element.clear()
    if not found:
        raise Refused("This XML has no Placemark of KML.")
    return found


def _record(placemark: Element, number: int) -> dict[str, Any]:
    record: dict[str, Any] = {}
    if (name := placemark.findtext("name")) is not None:
        record["name"] = name
    record |= {d.get("name", ""): d.findtext("value") for d in placemark.iter("Data")}
    record |= {d.get("name", ""): d.text for d in placemark.iter("SimpleData")}
    try:
        # A point beside a line or a polygon only places its label.
        for kind in ("Polygon", "LineString", "Point"):
            if parts := [_coordinates(shape) for shape in placemark.iter(kind)]:
                kind, coordinates = (f"Multi{kind}", parts) if parts[1:] else (kind, parts[0])
                return record | {"geometry": {"type": kind, "coordinates": coordinates}}
    except ValueError:
        message = "Write coordinates as longitude,latitude with decimal points, parted by spaces."
        raise Refused(Problem(number, None, message, unit="placemark")) from None
    return record


def _coordinates(shape: Element) -> Any:
    if shape.tag == "Polygon":
        outer = shape.findall("outerBoundaryIs//coordinates")
        if len(outer) != 1:
            raise ValueError
        return [_points(r.text) for r in outer + shape.findall("innerBoundaryIs//coordinates")]
    points = _points(shape.findtext("coordinates"))
    return points[0] if shape.tag == "Point" and len(points) == 1 else points


def _points(text: str | None) -> list[list[float]]:
    tuples = " ".join((text or "").split()).replace(" ,", ",").replace(", ", ",").split()
    points = [[float(number) for number in one.split(",")] for one in tuples]
    if any(len(point) > 3 for point in points):  # decimal commas
        raise ValueError
    return points
