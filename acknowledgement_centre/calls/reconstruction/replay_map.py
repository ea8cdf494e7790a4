"""What a map of a call shows, as JSON. Times are seconds from the call's start."""

from datetime import datetime
from typing import Any

from acknowledgement_centre.calls.correlation.tolerances import SPREAD
from acknowledgement_centre.calls.reconstruction.facts import Account
from acknowledgement_centre.calls.reconstruction.results import Reconstruction, Train, Verdict
from sectors.broadcast.models import Record
from sectors.broadcast.past_state import broadcasts_at
from sectors.node.overview import identities

MOST_TRAINS = 500
_MOST_CHANGES = 8  # moments at which broadcasts are read again
_MARGIN = 20  # seconds before and after the call


def draw(found: Reconstruction, *, broadcasts: bool = True) -> dict[str, Any]:
    """Ids of cells and sectors are those of `plan`, whose content is `found.scene.content`."""
    scene, window = found.scene, found.window
    length = _seconds(found, window.end.at)
    sectors = {s.id: s for c in scene.cells for s in scene.content.sectors_of_cell.get(c, ())}
    shown = (train for train in found.trains if train.leads)
    placed = (drawn for train in shown if (drawn := _train(found, train))["path"])
    return {
        "plan": found.plan.pk if found.plan else None,
        "started_at": window.start.at.isoformat(),
        "estimated": not window.start.reported,
        "running": window.running,
        "length": length,
        "first": -_MARGIN,
        "last": length if window.running else length + _MARGIN,
        "cells": scene.cells,
        "sectors": sorted(sectors),
        "called_sectors": [
            key for key, s in sectors.items() if s.identity and s.identity == found.sector.identity
        ],
        "broadcasts": _broadcasts(found) if broadcasts and scene.cells else [],
        "trains": list(placed)[:MOST_TRAINS],
    }


def place_at(found: Reconstruction, train: Train, at: datetime) -> tuple[float, float] | None:
    """Latitude and longitude, on a straight line between the positions on either side."""
    path, second = _train(found, train)["path"], _seconds(found, at)
    before = next((point for point in reversed(path) if point[0] <= second), None)
    after = next((point for point in path if point[0] > second), None)
    if not (before and after):
        only = before or after
        return (only[1], only[2]) if only else None
    share = (second - before[0]) / (after[0] - before[0])
    lat, lon = (before[n] + share * (after[n] - before[n]) for n in (1, 2))
    return lat, lon


def _train(found: Reconstruction, train: Train) -> dict[str, Any]:
    """A point of its `path` is seconds, latitude, longitude, and whether it is only a mast."""
    path = []
    for p in train.positions:
        cell = found.scene.content.cells.get(p.cell_id or 0)
        if p.report.has_coordinates:
            path.append([_seconds(found, p.at), p.lat, p.lon, False])
        elif cell and cell.lat is not None:
            path.append([_seconds(found, p.at), cell.lat, cell.lon, True])
    accounts = train.facts.accounts
    own = [a for a in accounts if (a.latitude or a.longitude) and not a.doubts][:1]
    path = path or [[_seconds(found, a.started_at), a.latitude, a.longitude, False] for a in own]
    return {
        "msisdn": train.msisdn,
        "name": train.name if train.number or train.train_number else f"MSISDN {train.msisdn}",
        "verdict": train.verdict.value,
        "label": train.verdict.label,
        "warning": train.verdict.warning,
        "path": path,
        "in_call": [_stay(found, train, a) for a in accounts if a.heard],
        "declined": _seconds(found, train.declined_at.at) if train.declined_at else None,
    }


def _stay(found: Reconstruction, train: Train, account: Account) -> list[float]:
    """Pinned to the call's start or end where only transit lies between them."""
    since, length = _seconds(found, account.started_at), account.t_dur / 10
    end = _seconds(found, found.window.end.at)
    if train.verdict is Verdict.JOINED_LATE and abs(since + length - end) <= SPREAD:
        since = end - length
    elif abs(since) <= SPREAD:
        since = 0
    return [round(since, 1), round(since + length, 1)]


def _broadcasts(found: Reconstruction) -> list[dict[str, Any]]:
    """At the start and after each change: by cell its identities, or None if nobody can vouch."""
    cells, start, end = found.scene.cells, found.window.start.at, found.window.end.at
    changes = Record.objects.filter(cell_id__in=cells, at__gt=start, at__lt=end).order_by("at")
    moments = changes.values_list("at", flat=True).distinct()[:_MOST_CHANGES]
    frames: list[dict[str, Any]] = []
    for moment in (start, *moments, end):
        digits = {key: state.broadcasting for key, state in broadcasts_at(cells, moment).items()}
        lists = {key: None if each is None else identities(each) for key, each in digits.items()}
        if not frames or frames[-1]["cells"] != lists:
            frames.append({"at": _seconds(found, moment), "cells": lists})
    return frames


def _seconds(found: Reconstruction, at: datetime) -> float:
    return round((at - found.window.start.at).total_seconds(), 1)
