from collections.abc import Mapping

from acknowledgement_centre.confirmations.wire.position import Position
from acknowledgement_centre.simulator.mobile import Mobile
from acknowledgement_centre.simulator.scenes import SHUNTING_EMERGENCY, TRAIN_EMERGENCY
from acknowledgement_centre.simulator.world import ground
from acknowledgement_centre.simulator.world.journey import Journey
from sectors.node.wire import ussd

OnAir = Mapping[tuple[int, int], tuple[int, ...]]  # by LAC and CI; a silent cell is absent


class Vehicle:
    """A train or a shunter, with its radio. Clear a switch to stage a fault."""

    def __init__(self, mobile: Mobile, journey: Journey, now: float) -> None:
        self.mobile, self.journey, self.msisdn = mobile, journey, mobile.msisdn
        self.group = SHUNTING_EMERGENCY if ussd.is_shunting(mobile.number) else TRAIN_EMERGENCY
        self.has_radio = True  # else it hears nothing, and its confirmations wait
        self.takes_updates = True  # else no indication reaches it
        self.is_located = True  # else the train location system does not report it
        self.move(now, {})

    def move(self, now: float, on_air: OnAir) -> None:
        spot = self.spot = self.journey.at(now)
        cell = self.cell = ground.serving_cell(spot)
        key = cell.lac, cell.ci
        self.mobile.camp(key if self.has_radio else None, now, abroad=bool(cell.network))
        if self.has_radio and key in on_air:
            self.mobile.hear_broadcast(on_air[key])
        if self.mobile.erec:  # the plain radios are older, and know no position
            speed, heading = round(spot.speed, -1), round(spot.heading / 10) * 10 % 360
            self.mobile.position = Position(spot.lat, spot.lon, 15, speed, heading)
