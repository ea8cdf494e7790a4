"""Runs the simulator against the real node and interpreter, on the simulator's clock."""

from datetime import UTC, datetime
from unittest.mock import patch

from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import reconstruct
from acknowledgement_centre.confirmations.intake import Arrival, store
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.simulator.mobile import Dialogue
from acknowledgement_centre.simulator.mobile.service import Service
from acknowledgement_centre.simulator.world import FREIGHT, MAIN, Journey, World
from sectors.node import dialogue
from sectors.node.models import Update
from sectors.node.positions import tracking
from sectors.node.positions.history import Report
from sectors.node.positions.sector_lists import Position


def moment(seconds):
    return datetime.fromtimestamp(seconds, UTC)


class Stage:
    def __init__(self, seed=1):
        hour_ago = datetime.now(UTC).timestamp() // 10 * 10 - 3600  # in step with the positions
        self.world = World(seed, now=hour_ago, max_rand=10)
        self.arrivals, self.abroad, self.lost = [], [], set()

    def train(self, number, route, metres, *, backwards=False, halt=False, **options):
        journey = Journey.passing(route, metres, self.world.now, backwards=backwards)
        vehicle = self.world.add(f"3184{number}", f"0312{number:05d}01", journey, **options)
        if halt:
            self.world.halt(vehicle)
        return vehicle

    def run(self, seconds):
        world = self.world
        with patch("django.utils.timezone.now", lambda: moment(world.now)):
            for _ in range(seconds):
                sent = world.advance(world.now + 1)
                for message in sent:
                    self._carry(message, world.vehicles[message.msisdn].mobile)
                if locating := world.now % 10 == 0:
                    self._locate()
                if locating or any(isinstance(message, Dialogue) for message in sent):
                    self._update()

    def reconstruct(self):
        """Gives the reconstruction of the one call, and its trains by MSISDN."""
        if self.arrivals:
            store(self.arrivals)
        self.arrivals = []
        interpret_pending()
        (found,) = reconstruct([Call.objects.get()])
        return found, {train.msisdn: train for train in found.trains}

    def _carry(self, sent, mobile):
        now = self.world.now
        if isinstance(sent, Dialogue):
            mobile.registrar.answered(sent, dialogue.answer(sent.msisdn, sent.text, "http"), now)
            return
        mobile.confirmer.answered(sent, uui.Answer.ACK, now)
        octets, at = uui.encode(sent.report), moment(now + self.world.random.uniform(1, 10))
        arrival = Arrival(at, "http", "", sent.msisdn, octets, octets, "ACK", "")
        if sent.msisdn not in self.lost:
            (self.abroad if mobile.abroad else self.arrivals).append(arrival)

    def _locate(self):
        tracking.located(
            [
                Report(
                    item["msisdn"],
                    moment(self.world.now),
                    Position(**{name: item[name] for name in Position._fields if name in item}),
                )
                for item in self.world.positions()
            ]
        )

    def _update(self):
        now = moment(self.world.now)
        for update in Update.objects.filter(state="queued"):
            taken = self.world.indicate(update.msisdn, update.text)
            update.state, update.sent_at = ("confirmed", now) if taken else ("failed", None)
            update.due_at = None
            update.save()


def incident(stage):
    """A call of 60 s for sector 4 in area 10104, with a train for each fate. Gives them by name."""
    world, train = stage.world, stage.train
    cast = {
        "initiator": train(101, MAIN, 38_000, halt=True),
        "joined": train(102, MAIN, 39_000),
        "plain": train(103, FREIGHT, 38_000, halt=True, erec=False),
        "spared": train(104, FREIGHT, 35_000),
        "hand": train(105, MAIN, 40_000, halt=True),
        "radio": train(106, MAIN, 41_000, halt=True),
        "power": train(107, MAIN, 42_000, halt=True),
        "silent": train(108, MAIN, 36_000, halt=True),
        "stale": train(109, MAIN, 30_000),
        "late": train(110, MAIN, 48_400, backwards=True, erec=False),
        "edge": train(111, MAIN, 28_800, halt=True),
        "far": train(112, MAIN, 5_000),
        "faulty": train(113, MAIN, 43_000, halt=True),
    }
    stage.run(2)
    cast["stale"].takes_updates = cast["silent"].has_radio = False
    stage.run(38)
    with patch.object(Service, "joins", _faulty(cast["faulty"].mobile.service)):
        world.raise_call(cast["initiator"], 60, area="10104")
        stage.run(25)
        world.leave(cast["hand"], uui.CAUSE_LEFT_BY_USER)
        world.leave(cast["radio"], uui.CAUSE_RADIO_LINK_LOST)
        world.leave(cast["power"], uui.CAUSE_POWER_LOST)
        stage.run(55)
    return {name: vehicle.msisdn for name, vehicle in cast.items()}


def _faulty(service):
    joins = Service.joins
    return lambda self, identity: self is not service and joins(self, identity)
