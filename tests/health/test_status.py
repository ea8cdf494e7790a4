import time
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import override_settings
from django.utils import timezone

from ac_core.db import sql
from acknowledgement_centre.calls.alarms import assessment
from acknowledgement_centre.calls.board import system_alarms
from acknowledgement_centre.calls.tasks import watch_calls
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.evidence import tasks
from acknowledgement_centre.health import heartbeat, problems
from acknowledgement_centre.health.models import Heartbeat, TaskRun
from acknowledgement_centre.health.readings import snapshot
from acknowledgement_centre.health.status import ROLES
from acknowledgement_centre.launcher.management.commands.serve_tasks import _run_and_note
from sectors.broadcast.models import Link, LinkStatus
from sectors.node.models import Update
from sectors.plan.models import Bsc

GB = 2**30


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def beat(node, role, age=0, **fields):
    Heartbeat.objects.update_or_create(node=node, role=role, defaults={"at": ago(age), **fields})


def store(age, peer="192.0.2.1:5060"):
    when = {"received_at": ago(age), "stored_at": ago(age)}
    Message.objects.create(**when, transport="sip-udp", peer=peer, raw=b"", answer="ACK")


@pytest.fixture
def said(api_as, monkeypatch):
    Heartbeat.objects.all().delete()
    for role in ROLES:
        monkeypatch.setitem(ROLES, role, 600)  # fresh, however slowly the test runs
        beat("north", role)
    api = api_as("planner")

    def ask():
        answer = api.get("/api/v1/status/").json()
        assert answer["ok"] == (not answer["problems"])
        return {found["kind"]: "{summary} {advice}".format(**found) for found in answer["problems"]}

    return ask


def test_no_confirmations_is_not_a_problem(said, client_as):
    assert said() == {}
    for role in ("dispatcher", "analyst", "planner", "admin"):
        assert "Nothing needs attention" in client_as(role).get("/status/").text


def test_a_stopped_worker_is_named_with_its_node_until_that_is_forgotten(said, client_as):
    beat("south", "worker", 7200)
    assert "worker on south has been silent for 2 h" in said()["process"]
    assert "Another node does this work" in client_as("dispatcher").get("/status/").text
    call_command("forget_node", "south")
    assert said() == {}
    with pytest.raises(CommandError, match="Known: north"):
        call_command("forget_node", "south")


def test_a_beat_from_before_the_clock_stepped_back_is_no_sign_of_life(said, client):
    beat("south", "sip", -3600)
    assert "SIP listener on south" in said()["process"]
    assert client.get("/healthz").json()["parts"]["sip"] == "ok"
    beat("north", "sip", -3600)
    assert client.get("/healthz").json()["parts"]["sip"].startswith("silent")
    assert heartbeat.ages()["sip"] > ROLES["sip"]


def test_new_beats_count_when_the_clock_has_stepped_back_to_before_the_start(said, settings):
    settings.AC_STARTED_AT = ago(-3600).isoformat()
    assert said() == {}
    assert [node.name for node in snapshot.take().nodes] == ["north"]


def test_a_quiet_interpreter_is_a_problem_only_if_no_other_works(said):
    beat("south", "interpreter", 7200)
    assert said() == {}
    Heartbeat.objects.filter(node="north", role="interpreter").delete()
    assert "boards show nothing new" in said()["process"]
    Heartbeat.objects.filter(role="interpreter").delete()
    assert "No interpreter is running" in said()["process"]


def test_an_old_message_that_waits_shows_lag_of_interpreter_and_sealing(said):
    store(7200)
    found = said()
    assert found.keys() == {"interpreter-lag", "sealing"}
    assert "2 h" in found["interpreter-lag"]


def test_only_a_watched_switch_can_be_silent(said, settings):
    store(7200, "[2001:db8::1]:5060")
    assert "switch" not in said()
    settings.AC_SWITCHES = ["2001:db8::1"]
    assert "2001:db8::1 has been silent for 2 h" in said()["switch"]
    store(-600, "[2001:db8::1]:5061")
    assert "switch" not in said()
    settings.AC_SWITCHES = ["192.0.2.9"]
    assert "never been heard" in said()["switch"]


@pytest.mark.parametrize(
    ("free", "size", "low"), [(0, 100, True), (9, 100, True), (11, 100, False), (90, 1000, False)]
)
def test_a_disk_is_low_below_a_tenth_unless_much_is_left(said, free, size, low):
    beat("north", "sip", disk_free=free * GB, disk_size=size * GB)
    assert ("disk" in said()) == low


def test_a_beat_carries_the_clock_and_disk_of_its_node(db, monkeypatch, settings, tmp_path):
    settings.AC_DATA_DIR, ahead = tmp_path, time.time() + 3600
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: ahead)
        heartbeat.beat("sip")
    stored = Heartbeat.objects.get(role="sip")
    assert stored.clock_offset == pytest.approx(3600, abs=240)
    assert 0 < stored.disk_free <= stored.disk_size


def test_one_delayed_beat_is_not_clock_drift(said):
    beat("north", "sip", clock_offset=-4.0)
    assert "4.0 s behind" in said()["clock"]
    beat("north", "worker", clock_offset=-0.01)
    assert said() == {}


@pytest.mark.parametrize(
    ("names", "required"),
    [("", 0), ("*", 1), ("a, b", 1), ("2 (a, b)", 2), ("FIRST 3 (a,b,c)", 3), ("any 2(a,b)", 2)],
)
def test_standbys_are_missing_only_where_postgresql_waits_for_them(said, names, required):
    assert snapshot.standbys_required(names) == required
    now = replace(snapshot.take(), standbys_required=required, standbys=1)
    assert [problem.kind for problem in problems.found(now)] == ["standby"] * (required > 1)


def test_the_only_bsc_out_of_reach_is_a_problem_before_any_plan(said):
    bsc = Bsc.objects.create(name="BSC Utrecht")
    assert said() == {}  # it serves nothing yet
    Link.objects.create(controller=bsc, address="127.0.0.9")
    assert "BSC Utrecht is out of reach. It has never connected" in said()["bsc"]
    LinkStatus.objects.create(controller=bsc, connected=True, since=ago(9), renewed_at=ago(-4))
    assert said() == {}


def test_sector_updates_are_a_problem_when_no_radio_confirms(said):
    def update(msisdn, state, fault=""):
        Update.objects.create(
            msisdn=msisdn, transport="http", state=state, fault=fault, queued_at=ago(1), attempts=1
        )

    for msisdn in ("1", "1", "1", "2"):
        update(msisdn, "queued", "The gateway answered with status 502.")
    update("3", "sent", "The gateway took it, but has reported no answer from the radio.")
    assert said() == {}
    update("4", "failed", "The gateway answered with status 502.")
    assert "status 502" in said()["updates"]
    update("5", "confirmed")
    assert said() == {}


def test_a_task_that_fails_or_hangs_is_a_problem_until_it_works(said, monkeypatch):
    seal = "acknowledgement_centre.confirmations.tasks.seal"
    assert tasks.seal.name == seal
    with override_settings(AC_SEAL_KEY_FILE=""):
        _run_and_note(seal)
    assert "Sealing messages is failing. " in said()["task"]
    assert "AC_SEAL_KEY_FILE" in said()["task"]

    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(tasks.sealing, "seal_pending", lambda queue: 1 / 0)
        _run_and_note(seal)
    assert "ZeroDivisionError" in said()["task"]

    _run_and_note(seal)
    assert said() == {}
    TaskRun.objects.update(ended_at=ago(600))
    assert "Sealing messages has not finished for 10 min" in said()["task"]


def test_alarms_that_the_database_refuses_are_a_problem(transactional_db, said, monkeypatch):
    slow = "SET statement_timeout = 1; SELECT pg_sleep(1); SELECT pg_sleep(1)"
    monkeypatch.setattr(assessment, "assess_due", lambda: sql.execute(slow))
    _run_and_note(watch_calls.name)
    assert "Raising alarms is failing. It ends with QueryCanceled." in said()["task"]


def test_boards_say_when_confirmations_are_turned_away_or_late(said):
    assert "Confirmations may be missing" not in system_alarms.rendered()
    beat("north", "sip-refusing")
    assert "Confirmations may be missing" in system_alarms.rendered()
    assert "The board is behind" not in system_alarms.rendered()
    store(60)
    assert "The board is behind" in system_alarms.rendered()
