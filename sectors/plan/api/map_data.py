"""A whole plan in the small form that static/js/map/plan.js reads."""

from typing import Any

from django.conf import settings

from sectors.plan.atlas import BEAM_WIDTH, DEFAULT_RANGE
from sectors.plan.braking import DEFAULT_SPEED, Braking
from sectors.plan.checks.margins import AMPLE, Margin
from sectors.plan.content import Content, Geometry

PER_DEGREE = 100_000  # about a metre


def packed(content: Content) -> dict[str, Any]:
    return {
        "settings": {
            "tile_url": settings.AC_TILE_URL,
            "tile_attribution": settings.AC_TILE_ATTRIBUTION,
            "default_range": DEFAULT_RANGE,
            "beam_width": BEAM_WIDTH,
            "default_speed": DEFAULT_SPEED,
        },
        "per_degree": PER_DEGREE,
        "cells": [_row(c, "coverage") | {"label": c.label} for c in content.cells.values()],
        "tracks": [_row(track, "geometry") for track in content.tracks.values()],
        "sectors": [_row(sector, "geometry") for sector in content.sectors.values()],
        "balises": [balise._asdict() for balise in content.balises.values()],
        "areas": [area._asdict() for area in content.areas.values()],
    }


def packed_margins(stretches: list[Margin], braking: Braking) -> dict[str, Any]:
    return {
        "per_degree": PER_DEGREE,
        "ample": AMPLE,
        "stopping_distance": round(braking.stopping_distance(DEFAULT_SPEED)),
        "stretches": [_row(stretch, "geometry") for stretch in stretches],
    }


def _row(item: Any, shaped: str) -> dict[str, Any]:
    row: dict[str, Any] = item._asdict()
    geometry = row.pop(shaped)
    row["lines"] = [_steps(line) for line in _lines(geometry)] if geometry else None
    return row


def _lines(geometry: Geometry) -> Any:
    coordinates = geometry["coordinates"]
    if geometry["type"] == "MultiPolygon":
        return [ring for polygon in coordinates for ring in polygon]
    return [coordinates] if geometry["type"] == "LineString" else coordinates


def _steps(line: list[list[float]]) -> list[int]:
    """Encodes positions as alternating steps in longitude and latitude from the one before."""
    steps: list[int] = []
    last_x = last_y = 0
    for position in line:
        x, y = round(position[0] * PER_DEGREE), round(position[1] * PER_DEGREE)
        steps += (x - last_x, y - last_y)
        last_x, last_y = x, y
    return steps
