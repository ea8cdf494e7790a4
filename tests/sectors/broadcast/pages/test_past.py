from uuid import uuid4

import pytest

from sectors.broadcast.models import LinkStatus, Outage, Record
from sectors.broadcast.past_state import broadcasts_at
from sectors.plan.models import Bsc
from tests.sectors.broadcast.pages.rows import ago, cell, controller, record

pytestmark = pytest.mark.django_db


def on_air(cell_id, *minutes):
    return [broadcasts_at([cell_id], ago(each))[cell_id].broadcasting for each in minutes]


def test_a_record_holds_until_the_next_and_nothing_is_known_before_the_first_or_after_now():
    row = cell(controller(), 1)
    record(row, 50)
    record(row, 30, confirmed="300000000")
    record(row, 10, "idle", "")
    assert on_air(row.pk, 60, 40, 20, 5, -5) == [None, "120000000", "300000000", "", None]


@pytest.mark.parametrize("state", ["pending", "failed", "silent", "unknown", "uncontrolled"])
def test_the_list_last_confirmed_is_not_claimed_in_another_state(state):
    row = cell(controller(), 1)
    record(row, 50, state)
    found = broadcasts_at([row.pk], ago(5))[row.pk]
    assert (found.state, found.confirmed, found.broadcasting) == (state, "120000000", None)


@pytest.mark.parametrize("status", [{"connected": False, "since": 20}, {"renewed": 20}])
def test_nothing_is_claimed_after_a_loss_that_nobody_recorded(status):
    row = cell(controller(**status), 1)
    record(row, 50)
    assert on_air(row.pk, 30, 10) == ["120000000", None]
    Bsc.objects.update(name="Renamed")
    assert on_air(row.pk, 30, 10) == ["120000000", None]


def test_a_renewal_from_the_future_vouches_for_no_moment_since_the_last_record():
    row = cell(controller(renewed=-60), 1)
    record(row, 50)
    assert on_air(row.pk, 1) == [None]


def test_history_outlives_its_cell(client_as):
    row = cell(controller(), 1)
    cell_id = record(row, 50).cell_id
    row.delete()
    assert on_air(cell_id, 30) == ["120000000"]
    assert "was deleted" in client_as("analyst").get(f"/broadcast/cells/{cell_id}/").text


def test_a_stop_of_the_whole_centre_stays_unknown_until_the_cell_is_confirmed_again():
    row = cell(controller(renewed=40), 1)
    record(row, 50)
    LinkStatus.objects.update(connected=False, session=None, since=ago(30), renewed_at=ago(30))
    LinkStatus.objects.update(connected=True, session=uuid4(), since=ago(20), renewed_at=ago(20))
    record(row, 10)
    assert on_air(row.pk, 45, 35, 25, 15) == ["120000000", None, None, None]
    Bsc.objects.get().status.delete()
    row.delete()
    Bsc.objects.all().delete()
    assert on_air(Record.objects.first().cell_id, 35, 5) == [None, "120000000"]


def test_a_stall_of_the_link_process_is_unknown_only_while_it_lasted():
    row = cell(controller(renewed=40), 1)
    record(row, 50)
    Outage.objects.create(
        controller_id=row.controller_id, began_at=ago(49), ended_at=ago(45), disconnected=False
    )
    LinkStatus.objects.update(renewed_at=ago(0))
    assert on_air(row.pk, 47, 42, 30) == [None, "120000000", None]
