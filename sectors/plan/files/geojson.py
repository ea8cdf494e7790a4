"""Reads GeoJSON: RFC 7946, and the `crs` member of its 2008 predecessor."""

import json
import re
from typing import Any

import numpy as np

from sectors.plan.files import limits
from tabular import Problem, Refused

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.S)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def records(text: str) -> list[Any]:
    return features_of(parse(text))


def features_of(document: Any) -> list[Any]:
    """Each feature's properties, with its geometry under "geometry"."""
    if isinstance(document, list):
        document = {"features": document}
    if not isinstance(document, dict):
        raise Refused("This is not GeoJSON.")
    if document.get("type") == "Feature":
        features: Any = [document]
    elif "coordinates" in document:
        features = [{"geometry": document}]
    elif not isinstance(features := document.get("features"), list):
        raise Refused("This JSON is not a FeatureCollection, a Feature or a geometry of GeoJSON.")
    return [_record(feature, number, document) for number, feature in enumerate(features, 1)]


def parse(text: str) -> Any:
    if text.count("[") + text.count("{") > limits.NODES or text.count(",") > limits.VALUES:
        raise Refused("The file has too many points or values. Split or simplify it.")
    brackets = _STRING.sub("", text).encode(errors="ignore").translate(None, _ALL_BUT_BRACKETS)
    opens = np.isin(np.frombuffer(brackets, np.uint8), list(b"[{"))
    if np.where(opens, 1, -1).cumsum().max(initial=0) > limits.DEPTH:
        raise Refused(f"The file is nested more than {limits.DEPTH} levels deep.")
    try:
        return json.loads(text.rstrip("\x1a\0"), object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON, at character {error.colno}: {error.msg}."
        raise Refused(Problem(error.lineno, None, message, unit="line")) from None
    except ValueError:
        raise Refused("A number in the file has thousands of digits.") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        for name, value in pairs:
            if found[name] != value:
                raise Refused(f"An object gives {name[:40]!r} two different values. Remove one.")
    return found


def _record(feature: Any, number: int, document: dict[str, Any]) -> dict[str, Any]:
    is_feature = isinstance(feature, dict) and feature.keys() & {"geometry", "properties"}
    if not is_feature or not isinstance(properties := feature.get("properties") or {}, dict):
        message = "This is not a Feature with a geometry and named properties."
        raise Refused(Problem(number, None, message, unit="feature"))
    # A numeric id is usually the feature's position in the file, which identifies nothing.
    named = {"id": feature["id"]} if isinstance(feature.get("id"), str) else {}
    if isinstance(geometry := feature.get("geometry"), dict):
        crs = geometry.get("crs") or feature.get("crs") or document.get("crs")
        geometry = geometry | {"crs": _crs_name(crs) if crs else None}
    return named | properties | ({} if geometry is None else {"geometry": geometry})


def _crs_name(crs: Any) -> str:
    match crs:
        case str(name) | {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": int(code) | str(code)}}:
            return f"EPSG:{code}"
    return "unnamed"
