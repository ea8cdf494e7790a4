"""Runs a world against a perfect network, far faster than the clock."""

from dataclasses import dataclass, field

from acknowledgement_centre.confirmations.wire.uui import Answer
from acknowledgement_centre.simulator.mobile import Attempt, Dialogue, Mode
from acknowledgement_centre.simulator.world import ground
from acknowledgement_centre.simulator.world.vehicle import Vehicle
from acknowledgement_centre.simulator.world.world import World
from sectors.node.wire import ussd

_SETTINGS = ussd.Settings("204", "021")


@dataclass
class Rehearsal:
    """The network answers at once, and knows each radio's sectors exactly."""

    world: World
    confirmations: list[Attempt] = field(default_factory=list)  # received by our network
    abroad: list[Attempt] = field(default_factory=list)  # and by the neighbour
    dialogues: list[Dialogue] = field(default_factory=list)

    def run(self, seconds: float, step: float = 1) -> None:
        world, until = self.world, self.world.now + seconds
        while world.now < until:
            for sent in world.advance(min(world.now + step, until)):
                self._answer(world.vehicles[sent.msisdn], sent)
            for vehicle in world.vehicles.values():
                service = vehicle.mobile.service
                if service.mode is Mode.REC:
                    continue
                if (sectors := ground.identities(vehicle.spot)) != service.sectors:
                    indication = ussd.Indication(ussd.SectorList(sectors), _SETTINGS)
                    world.indicate(vehicle.msisdn, ussd.format(indication))

    def _answer(self, vehicle: Vehicle, sent: Dialogue | Attempt) -> None:
        mobile, now = vehicle.mobile, self.world.now
        if isinstance(sent, Attempt):
            (self.abroad if mobile.abroad else self.confirmations).append(sent)
            mobile.confirmer.answered(sent, Answer.ACK, now)
        else:
            self.dialogues.append(sent)
            answer = ussd.Response(ussd.OutcomeCode.REGISTERED, _SETTINGS if mobile.erec else None)
            if isinstance(sent.request, ussd.Deregister):
                answer = ussd.Response(ussd.OutcomeCode.DEREGISTERED)
            mobile.registrar.answered(sent, ussd.format(answer), now)
