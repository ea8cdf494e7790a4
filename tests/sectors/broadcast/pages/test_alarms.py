import pytest
from django.db import connection

from acknowledgement_centre.health import heartbeat
from sectors.broadcast.models import CellBroadcast
from sectors.broadcast.troubles import troubles
from tests.sectors.broadcast.pages.rows import ago, cell, controller

pytestmark = pytest.mark.django_db


def test_troubles_are_grouped_in_one_query(django_assert_num_queries):
    north, south = controller(), controller("South", renewed=60)
    for ci, state in enumerate(["failed", "failed", "silent", "confirmed", "pending"]):
        cell(north, ci, state)
    cell(south, 10)
    with django_assert_num_queries(1):
        assert [found.title for found in troubles()] == [
            "South is out of reach",
            "Sector broadcast failed in 2 cells",
            "Sector broadcast is silent in 1 cell",
        ]


def test_a_lost_bsc_alarms_only_with_a_page_to_send_or_to_stop():
    lost = controller(connected=False)
    cell(lost, 1, "idle", "")
    assert troubles() == []
    cell(lost, 2, "pending", "", confirmed="100000000")
    assert "of 1 cell " in troubles()[0].detail


def test_a_cell_that_keeps_waiting_alarms():
    cell(controller(), 1, "pending")
    assert troubles() == []
    CellBroadcast.objects.update(state_since=ago(4))
    (found,) = troubles()
    assert found.title == "Sector broadcast has been waiting for over 3 minutes in 1 cell"
    assert found.url.endswith("?state=pending")


def test_the_board_shows_an_alarm_as_text_until_it_clears(client_as):
    cell(controller("<b>North"), 1, "failed")
    client = client_as("dispatcher")
    assert "On &lt;b&gt;North." in client.get("/").text
    CellBroadcast.objects.update(state="confirmed")
    assert "alarm-broadcast" not in client.get("/").text


def test_a_stopped_worker_alarms_once_there_are_cells_to_keep(client_as):
    client, title = client_as("dispatcher"), "Sector broadcast is not being updated"
    assert title not in client.get("/").text
    cell(controller(), 1, "confirmed")
    assert title in client.get("/").text
    heartbeat.beat("worker")
    assert title not in client.get("/").text
    with connection.cursor() as cursor:
        cursor.execute("UPDATE health_heartbeat SET at = at - interval '16 seconds'")
    assert title in client.get("/").text
