"""Where on the demo railway the radios of a call can stand. No Django, no I/O."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.railway.demo_routes import Spot
from sectors.plan.atlas import Atlas

TRAIN_EMERGENCY, SHUNTING_EMERGENCY = "299", "599"  # EIRENE SRS table 9-8
_EVERY = 250  # metres


class Stand(NamedTuple):
    spot: Spot
    identities: tuple[int, ...]  # ascending
    cell: int  # the nearest


@dataclass(frozen=True, slots=True)
class Scene:
    """An area's track. Radios in a foreign cell confirm to that network, so they are left out."""

    number: str
    group: str
    stands: tuple[Stand, ...]
    origins: tuple[Stand, ...] = ()  # from which a call goes to this area


@cache
def scenes() -> tuple[Scene, ...]:
    content = railway.demo()
    atlas, stands = Atlas(content), []
    for route in railway.routes().values():
        for spot in map(route.at, range(_EVERY, int(route.length), _EVERY)):
            point = atlas.point(spot.lat, spot.lon)
            identities = {content.sectors[key].identity or 0 for key in atlas.sectors.near(point)}
            masts = {key: atlas.cells.shapes[key].centroid for key in atlas.cells.near(point)}
            _, cell = min((point.distance(mast), key) for key, mast in masts.items())
            if not content.cells[cell].network:
                stands.append(Stand(spot, tuple(sorted(identities)), cell))
    shunting = [stand for stand in stands if stand.spot.track.startswith("YARD")]
    return tuple(
        Scene(
            area.number,
            group,
            tuple(stand for stand in among if stand.cell in area.cells),
            tuple(stand for stand in among if stand.cell in area.originating_cells),
        )
        for area in content.areas.values()
        for group, among in ((TRAIN_EMERGENCY, stands), (SHUNTING_EMERGENCY, shunting))
        if group in area.group_ids
    )
