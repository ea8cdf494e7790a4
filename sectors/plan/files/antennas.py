"""One cell with several antennas or a repeater: the ground that they cover together."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import Geod

from sectors.plan.atlas import BEAM_WIDTH, DEFAULT_RANGE
from sectors.plan.content import Geometry
from sectors.plan.files.comparison import Fault
from sectors.plan.files.stored import State
from sectors.plan.geometry import POLYGONS, well_formed

ESTIMATE = "antennas"  # the member that marks a coverage as made here, and says of how many
_OF_AN_ANTENNA = ("lat", "lon", "azimuth")
_REACH = 35_000  # metres: the greatest timing advance of GSM (3GPP TS 45.010)
_MOST = 50
_EARTH = Geod(ellps="WGS84")


def joined(first: State, other: State) -> State | None:
    """The cell with a further row's antennas, or None if that row describes no other antenna."""
    if set(other["antennas"]) < set(first["antennas"]):
        return first
    if all(first.get(name) == other.get(name) for name in _OF_AN_ANTENNA):
        return None
    if first.get("lat") is None or other.get("lat") is None:
        return None
    apart = _EARTH.inv(first["lon"], first["lat"], other["lon"], other["lat"])[2]
    if apart > _REACH:
        raise Fault(
            None,
            f"This is a duplicate of cell {first['lac']}-{first['ci']}, {apart / 1000:,.0f} km "
            "away: too far for another of its antennas. Keep one.",
        )
    free = (*_OF_AN_ANTENNA, "range", "name", "antennas")
    if any(first.get(name) != other.get(name) for name in first | other if name not in free):
        return None
    antennas = list(dict.fromkeys([*first["antennas"], *other["antennas"]]))
    if len(antennas) > _MOST:
        raise Fault(None, f"A cell has at most {_MOST} antennas. Give its coverage as a polygon.")
    return first | {"antennas": antennas}


def settled(state: State, before: State | None) -> State:
    """Turns the list of antennas into a coverage, unless a surveyed one is given or stored."""
    state = dict(state)
    antennas, old = state.pop("antennas"), (before or {}).get("coverage")
    surveyed = state.get("coverage", old and ESTIMATE not in old)
    if antennas[1:]:
        state["azimuth"] = None
        if not surveyed:
            state["coverage"] = _coverage(antennas, (before or {}).get("range"))
    elif old and ESTIMATE in old and "coverage" not in state and "azimuth" in state:
        state["coverage"] = None  # it has one antenna now
    return state


def _coverage(antennas: Sequence[Any], stored_range: int | None) -> Geometry:
    footprints = []
    for lat, lon, reach, azimuth in antennas:
        if azimuth is None:
            bearings = np.linspace(0, 360, 32, endpoint=False)
        else:
            bearings = azimuth + np.linspace(-BEAM_WIDTH / 2, BEAM_WIDTH / 2, 13)
        ones, metres = np.ones(len(bearings)), reach or stored_range or DEFAULT_RANGE
        lons, lats, _ = _EARTH.fwd(ones * lon, ones * lat, bearings, ones * metres)
        mast = [] if azimuth is None else [(lon, lat)]
        footprints.append(shapely.Polygon([*mast, *zip(lons, lats, strict=True)]))
    # About ten metres wider, so that wedges which meet at the mast are one piece of ground.
    whole = shapely.union_all(shapely.buffer(footprints, 1e-4, join_style="bevel"), grid_size=1e-6)
    return well_formed(shapely.geometry.mapping(whole), POLYGONS) | {ESTIMATE: len(antennas)}
