"""Reads OpenStreetMap: its XML, Overpass's JSON and XML, and the features of their exports."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from sectors.plan.files import markup
from tabular import Refused

_WAY = re.compile(r"way/-?[0-9]+")
# Values of the key "railway" on which trains run, or are about to.
_RAILS = {"rail", "light_rail", "narrow_gauge", "preserved", "construction", "subway"}
_DAMAGED = "This is not a file of OpenStreetMap as its programs write it. Export it again."


def from_xml(text: str, notes: list[str], *, points: bool) -> list[Any]:
    return from_elements(_elements(text), notes, points=points)


def from_elements(elements: Iterable[Any], notes: list[str], *, points: bool) -> list[Any]:
    """The ways, or with `points` the tagged nodes. Nodes may stand before or after their ways."""
    try:
        every = list(elements)
        nodes = [e for e in every if e["type"] == "node" and "lat" in e]
        if points:
            return [_record(node, "Point", _place(node)) for node in nodes if node.get("tags")]
        places = {str(node["id"]): _place(node) for node in nodes}
        ways = [(way, _course(way, places)) for way in every if way["type"] == "way"]
        records = [_record(way, "MultiLineString", _runs(course)) for way, course in ways]
    except (KeyError, TypeError, ValueError, AttributeError):
        raise Refused(_DAMAGED) from None
    if ways and not any(any(course) for _, course in ways):
        raise Refused("The ways have no coordinates. End the Overpass query with “out geom;”.")
    if cut := sum(None in course for _, course in ways):
        notes.append(f"Ways that are broken where the file lacks their nodes: {cut:,}.")
    return records


def tracks(records: list[Any], notes: list[str]) -> list[Any]:
    """Leaves out ways that are no railway. A way is known by its id: its `ref` is its line's."""
    if not any(_way(record) for record in records):
        return records
    tagged = any("railway" in record for record in records)
    kept = [r for r in records if not tagged or str(r.get("railway")) in _RAILS]
    if others := len(records) - len(kept):
        notes.append(f"Left out as no railway in use, such as roads and platforms: {others:,}.")
    for record in kept:
        if way := _way(record):
            record.pop("@id", None)
            record.pop("id", None)
            if line := record.get("ref"):
                record["line ref"] = line
                record.setdefault("name", line)
            record["ref"] = way
    return kept


def _way(record: dict[str, Any]) -> str | None:
    name = str(record.get("@id") or record.get("id"))
    return name if _WAY.fullmatch(name) else None


def _record(element: Any, kind: str, coordinates: list[Any]) -> dict[str, Any]:
    if kind == "MultiLineString" and len(coordinates) == 1:
        kind, coordinates = "LineString", coordinates[0]
    named = {"id": f"{element['type']}/{element['id']}"}
    geometry = {"type": kind, "coordinates": coordinates}
    return {**element.get("tags", {}), **named, "geometry": geometry}


def _place(node: Any) -> list[float]:
    return [float(node["lon"]), float(node["lat"])]


def _course(way: Any, places: dict[str, list[float]]) -> list[list[float] | None]:
    if any(inline := way.get("geometry") or ()):
        return [_place(node) if node else None for node in inline]
    return [places.get(str(node)) for node in way.get("nodes", ())]


def _runs(course: list[list[float] | None]) -> list[list[Any]]:
    """No line is drawn across nodes that are missing."""
    runs: list[list[Any]] = [[]]
    for place in course:
        if place:
            runs[-1].append(list(place))
        else:
            runs.append([])
    return [run for run in runs if run[1:]]


def _elements(text: str) -> Iterator[dict[str, Any]]:
    """The XML's nodes and ways, in the form of Overpass's JSON."""
    for element in markup.elements(text):
        if element.tag == "remark" and "error" in (remark := (element.text or "").strip()):
            raise Refused(f"Overpass did not finish: {remark[:200]} Run the query again.")
        if element.tag not in ("node", "way", "relation"):
            continue
        if element.get("action") != "delete" and element.get("visible") != "false":
            nodes = element.findall("nd")
            yield element.attrib | {
                "type": element.tag,
                "tags": {tag.get("k", ""): tag.get("v") for tag in element.findall("tag")},
                "nodes": [node.get("ref") for node in nodes],
                "geometry": [node.attrib if "lat" in node.attrib else None for node in nodes],
            }
        element.clear()
