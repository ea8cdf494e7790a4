"""Writes the draft or a plan as GeoJSON or as a table, in the form that the imports read."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.http import StreamingHttpResponse

from numbering.models import Network
from sectors.plan import in_force
from sectors.plan.files import published, shapes, stored
from sectors.plan.files.stored import State
from sectors.plan.models import Balise, Cell, Plan, Sector, Track
from tabular import export

FORMATS = ("geojson", *export.FORMATS)
_KINDS: dict[str, tuple[Any, str]] = {
    "cells": (Cell, "lac ci name lat lon range azimuth bsc network sends_null_list coverage"),
    "tracks": (Track, "ref name speed geometry"),
    "sectors": (Sector, "name identity cells geometry"),
    "balises": (Balise, "ref name lat lon track"),
}
_AREAS = "area name groups cells originating_cells"
PLAN_KINDS = (*_KINDS, "areas")  # today's areas have an export of their own, with more in it


def download(kind: str, format: str, plan: str = "") -> StreamingHttpResponse:
    """`plan` is a number or "current"; by default it is the draft. Raises ValueError."""
    if format not in FORMATS:
        raise ValueError(f"The format must be one of: {', '.join(FORMATS)}.")
    if plan not in ("", "draft"):
        chosen = _plan(plan)
        columns = (_AREAS if kind == "areas" else _KINDS[kind][1]).split()
        header = [name for name in columns if name != "bsc"]  # a plan does not record it
        states = published.states(kind, in_force.content_of(chosen))
        return _response(f"plan-{chosen.pk}-{kind}", format, header, states)
    if kind not in _KINDS:
        raise ValueError("Name a published plan. Today's areas are exported under Numbering.")
    model, header = _KINDS[kind][0], _KINDS[kind][1].split()
    states = [row.state for row in stored.load(model).values()]
    if model is Cell:
        codes = dict(Network.objects.values_list("name", "mcc_mnc"))
        for state in states:
            state.update(bsc=state["controller"], network=codes[state["network"]])
    return _response(kind, format, header, states)


def _plan(which: str) -> Plan:
    if which == "current":
        if plan := in_force.plan_at():
            return plan
        raise ValueError("No plan is in force.")
    if re.fullmatch("[0-9]{1,18}", which) and (plan := Plan.objects.filter(pk=which).first()):
        return plan
    raise ValueError(f"There is no plan {which[:40]}. Give a plan's number, or “current”.")


def _response(
    stem: str, format: str, header: list[str], states: list[State]
) -> StreamingHttpResponse:
    if format != "geojson":
        rows = ([_plain(state[name]) for name in header] for state in states)
        return export.download(stem, format, header, rows)
    return StreamingHttpResponse(
        _collection(states, header),
        content_type="application/geo+json",
        headers={"Content-Disposition": f'attachment; filename="{stem}.geojson"'},
    )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return shapes.to_wkt(value)
    return " ".join(value) if isinstance(value, list) else value


def _collection(states: list[State], header: list[str]) -> Iterator[bytes]:
    names = [name for name in header if name not in ("lat", "lon", "geometry")]
    yield b'{"type": "FeatureCollection", "features": [\n'
    for start in range(0, len(states), 500):
        features = (_feature(state, names) for state in states[start : start + 500])
        yield (",\n" * bool(start) + ",\n".join(features)).encode()
    yield b"\n]}\n"


def _feature(state: State, names: list[str]) -> str:
    geometry = state.get("geometry") and shapes.oriented(state["geometry"])
    if state.get("lat") is not None:
        geometry = {"type": "Point", "coordinates": [state["lon"], state["lat"]]}
    properties = {name: _plain(state[name]) for name in names}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return json.dumps(feature, ensure_ascii=False)
