import socket
from contextlib import ExitStack
from datetime import timedelta

import pytest
from django.db import connection

from numbering.models import Change
from sectors.broadcast import bsc_deletion, current_state
from sectors.broadcast.link import connections, process, storage
from sectors.broadcast.models import Link, LinkStatus, Record
from sectors.plan.models import Bsc, Cell
from tests.sectors.broadcast.link.test_conversation import RESTART
from tests.sectors.broadcast.pages.rows import cell, controller, record
from tests.sectors.broadcast.pages.test_past import on_air
from tests.sectors.broadcast.reconcile.test_driving import railway  # noqa: F401


@pytest.fixture(autouse=True)
def renewals_outlast_a_busy_machine(monkeypatch):
    monkeypatch.setattr(current_state, "STALE_AFTER", timedelta(minutes=10))


@pytest.fixture
def rail(railway):  # noqa: F811
    return railway


def test_a_bsc_goes_only_after_its_cells_and_then_its_pages(rail, api_as):
    api, url = api_as("planner"), f"/api/v1/bscs/{rail.south.pk}/"
    refused = api.delete(f"{url}?gone_for_good=true")
    assert refused.status_code == 409
    assert "South still has cell 1-3" in refused.json()["detail"]

    Cell.objects.filter(ci=3).update(controller=rail.north)
    refused = api.delete(f"{url}?gone_for_good=true")
    assert "not yet confirmed that our pages are gone from cell 1-3" in refused.json()["detail"]

    rail.settle()
    records = list(Record.objects.values())
    assert api.delete(f"{url}?version=99").status_code == 409
    assert api.delete(url).status_code == 204
    rail.settle()
    assert rail.held(rail.south) == {}
    assert list(Record.objects.values()) == records
    logged = Change.objects.get(kind="controller", after__isnull=True)
    assert (logged.actor, logged.before["name"]) == ("planner (token)", "South")


@pytest.mark.parametrize("way", ["page", "api"])
def test_a_bsc_out_of_reach_goes_only_if_the_planner_states_that_it_is_gone(
    way, rail, api_as, client_as
):
    key, page, api = rail.south.pk, client_as("planner"), api_as("planner")
    storage.report_down(key, "", "Gone")
    Cell.objects.filter(ci=3).update(controller=rail.north)
    rail.settle()

    def delete(**stated):
        if way == "api":
            return api.delete(f"/api/v1/bscs/{key}/", query_params=stated)
        return page.post(f"/broadcast/controllers/{key}/delete/", {"version": 1} | stated)

    assert "may still be broadcasting our pages in cell 1-3" in delete().text
    assert Bsc.objects.count() == 2
    delete(gone_for_good="true")
    assert Bsc.objects.get() == rail.north


def test_a_bsc_that_never_connected_holds_nothing_of_ours(rail):
    mistake = Bsc.objects.create(name="Sooth")
    for bsc in (mistake, rail.south):
        Cell.objects.filter(ci=3).update(controller=bsc)
        rail.settle()
    bsc_deletion.delete(mistake.pk, "Ada", None)
    assert Bsc.objects.count() == 2


def test_the_past_reads_the_same_without_the_bsc_whoever_takes_its_cell_or_its_name(db):
    south = controller("South", connected=False, since=20)
    row = cell(south, 1)
    record(row, 50)
    Cell.objects.update(controller=Bsc.objects.create(name="Never connected"))
    assert on_air(row.pk, 30, 10) == ["120000000", None]
    bsc_deletion.delete(south.pk, "Ada", None)
    assert on_air(row.pk, 30, 10, 0) == ["120000000", None, None]
    Bsc.objects.create(name="South")
    assert on_air(row.pk, 30, 10, 0) == ["120000000", None, None]


@pytest.mark.django_db(transaction=True)
def test_a_running_link_process_hangs_up_on_a_deleted_bsc(monkeypatch):
    monkeypatch.setattr(connections, "wake", lambda key: None)
    link = Link.objects.create(controller=Bsc.objects.create(name="N"), address="127.0.0.1")

    def hung_up():
        if LinkStatus.objects.filter(connected=True).exists():
            bsc_deletion.delete(link.controller_id, "Ada", None)
        try:
            return caller.recv(4096, socket.MSG_DONTWAIT) == b""
        except BlockingIOError:
            return False

    with ExitStack() as stack, process.bind(("127.0.0.1", 0)) as listener:
        stack.callback(connection.close)  # it listens for notifications
        caller = stack.enter_context(socket.create_connection(listener.getsockname()))
        caller.sendall(RESTART)
        connections.Switchboard(listener, lambda: None).run(hung_up)
    assert not Bsc.objects.exists()
    assert not LinkStatus.objects.exists()
