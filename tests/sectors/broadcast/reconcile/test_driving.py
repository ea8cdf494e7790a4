from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from acknowledgement_centre.simulator.bsc.cells import Cells
from numbering.models import Network
from sectors.broadcast import reconcile
from sectors.broadcast.link import storage
from sectors.broadcast.models import CellBroadcast, Exchange, Holding, LinkStatus, Record
from sectors.plan import publishing
from sectors.plan.models import Bsc, Cell, Sector
from tests.sectors.broadcast.reconcile.model import carry, ours

PLACES = [(1, 1), (1, 2), (1, 3)]


class Railway:
    """Cells 1 and 2 on the north BSC, and 3 on the south. Each could serve any."""

    def __init__(self):
        self.north, self.south = (Bsc.objects.create(name=n) for n in ("North", "South"))
        self.models = {c.pk: Cells(PLACES, "204-21", lambda: 0) for c in (self.north, self.south)}
        self.cells = {
            ci: Cell.objects.create(network=Network.own(), lac=1, ci=ci, controller=controller)
            for ci, controller in {1: self.north, 2: self.north, 3: self.south}.items()
        }
        self.requests = []
        for key in self.models:
            storage.report_up(key, "", uuid4())

    def publish(self, identities):
        Sector.objects.all().delete()
        for ci, identity in identities.items():
            Sector.objects.create(name=f"S{ci}", identity=identity).cells.add(self.cells[ci])
        publishing.publish("planner", reason="A test")

    def settle(self, dead=None):
        self.requests.clear()
        for _ in range(20):
            if not (keys := reconcile.behind()):
                return
            for key in keys * 2:  # a repeated task is harmless
                reconcile.drive(key)
            for exchange in Exchange.objects.filter(answers__isnull=True).exclude(controller=dead):
                self.requests += exchange.requests
                exchange.answers = carry(exchange.requests, self.models[exchange.controller_id])
                exchange.save()
        raise AssertionError("it never rests")

    def held(self, controller):
        model = self.models[controller.pk]
        return {
            ci: [h.sectors[0] for h in held] for _, ci in PLACES if (held := ours(model, (1, ci)))
        }

    def history(self, ci):
        rows = Record.objects.filter(ci=ci).order_by("id")
        return [(row.state, row.confirmed[:1]) for row in rows]


def states():
    return dict(CellBroadcast.objects.values_list("cell__ci", "state"))


@pytest.fixture
def railway(db, monkeypatch):
    monkeypatch.setattr(reconcile.inputs, "STALE_AFTER", timedelta(minutes=10))
    made = Railway()
    made.settle()
    made.publish({1: 1, 2: 1, 3: 3})
    made.settle()
    return made


def test_cells_with_one_page_share_a_message(railway):
    assert sorted(sorted(places) for _, places in railway.requests) == [[[1, 1], [1, 2]], [[1, 3]]]
    assert states() == dict.fromkeys([1, 2, 3], "confirmed")


def test_only_changed_cells_are_touched_and_each_change_is_recorded(railway):
    railway.publish({1: 1, 2: 5, 3: 3})
    railway.settle()
    assert [places for _, places in railway.requests] == [[[1, 2]]]
    assert railway.history(2)[-3:] == [("confirmed", "1"), ("pending", "1"), ("confirmed", "5")]


def test_a_bsc_that_does_not_answer_delays_no_other(railway):
    railway.publish({1: 7, 3: 8})
    railway.settle(dead=railway.north)
    assert states() == {1: "pending", 2: "pending", 3: "confirmed"}


def test_a_moved_cell_loses_its_page_on_the_old_bsc(railway):
    Cell.objects.filter(ci=2).update(controller=railway.south)
    railway.settle()
    assert railway.held(railway.north) == {1: ["1"]}
    assert railway.held(railway.south) == {2: ["1"], 3: ["3"]}
    assert railway.history(2)[-1] == ("confirmed", "1")
    assert Holding.objects.count() == 3


def test_a_cell_deleted_while_out_of_reach_loses_its_page_later(railway):
    storage.report_down(railway.south.pk, "", "Gone")
    railway.cells[3].delete()
    railway.settle()
    assert railway.history(3)[-1] == ("unknown", "3")
    storage.report_up(railway.south.pk, "", uuid4())
    railway.settle()
    assert railway.held(railway.south) == {}
    assert railway.history(3)[-1] == ("idle", "")


def test_a_cell_with_no_bsc_is_uncontrolled(railway):
    Cell.objects.filter(ci=3).update(controller=None)
    railway.settle()
    assert (states()[3], railway.held(railway.south)) == ("uncontrolled", {})


def test_a_bsc_can_be_deleted_while_it_is_being_driven(railway):
    key = railway.south.pk
    Cell.objects.filter(ci=3).update(controller=railway.north)
    reconcile.drive(key)
    railway.south.delete()
    storage.store_news(key, [("restart", [[None, None, None]])])
    storage.report_down(key, "", "Gone")
    reconcile.drive(key)
    railway.settle()
    assert (states()[3], Holding.objects.count(), LinkStatus.objects.count()) == ("confirmed", 3, 1)


def test_cells_of_other_networks_are_left_alone(railway):
    other = Network.objects.create(name="Neighbour", mcc_mnc="001-01")
    Cell.objects.create(network=other, lac=1, ci=9, controller=railway.north)
    railway.settle()
    assert (railway.requests, set(states())) == ([], {1, 2, 3})


def test_a_cell_that_passes_to_another_network_loses_its_page_and_its_state(railway):
    other = Network.objects.create(name="Neighbour", mcc_mnc="001-01")
    Cell.objects.filter(ci=2).update(network=other)
    railway.settle()
    assert (set(states()), railway.held(railway.north)) == ({1, 3}, {1: ["1"]})


@pytest.mark.parametrize("hours", [-1, 1], ids=["long ago", "before a step back"])
def test_a_link_that_is_no_longer_renewed_makes_its_cells_unknown(railway, hours):
    last = timezone.now() + timedelta(hours=hours)
    LinkStatus.objects.filter(controller=railway.north).update(renewed_at=last)
    railway.settle()
    assert states() == {1: "unknown", 2: "unknown", 3: "confirmed"}


def test_a_failure_stands_until_a_restart_which_reloads_that_cell_alone(railway):
    storage.store_news(railway.north.pk, [("failure", [[1, 2, 0x0A]])])
    railway.settle()
    assert states() == {1: "confirmed", 2: "failed", 3: "confirmed"}
    storage.store_news(railway.north.pk, [("restart", [[1, 2, None]])])
    railway.settle()
    assert {tuple(place) for _, places in railway.requests for place in places} == {(1, 2)}
    assert (states()[2], railway.held(railway.north)[2]) == ("confirmed", ["1"])


def test_a_restart_outranks_the_answers_of_the_round_that_it_interrupts(railway):
    railway.publish({1: 7, 2: 7})
    reconcile.drive(railway.north.pk)
    exchange, model = Exchange.objects.get(), railway.models[railway.north.pk]
    exchange.answers = carry(exchange.requests, model)
    model[1, 1].pages.clear()
    storage.store_news(railway.north.pk, [("restart", [[None, None, None]])])
    reconcile.drive(railway.north.pk)
    exchange.save()
    railway.settle()
    assert railway.held(railway.north) == {1: ["7"], 2: ["7"]}


def test_a_retry_does_not_wait_for_the_back_off(railway):
    cell = railway.models[railway.south.pk][1, 3]
    cell.refusal = 0x07
    railway.publish({3: 4})
    railway.settle()
    assert CellBroadcast.objects.get(cell__ci=3).cause == 0x07
    cell.refusal = None
    assert reconcile.retry([railway.cells[3].pk, 0]) == 1
    railway.settle()
    assert (states()[3], railway.held(railway.south)) == ("confirmed", {3: ["4"]})
