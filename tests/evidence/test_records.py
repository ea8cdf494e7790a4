"""What the journal shows of a superuser who leaves the triggers on, and what is no fault."""

import json
from datetime import datetime, timedelta
from unittest.mock import patch

import psycopg
import pytest
from django.core.management import CommandError
from django.db import connection
from django.utils import timezone

from ac_core.db import sql
from acknowledgement_centre.calls.alarms import lifecycle
from acknowledgement_centre.calls.interpreter import audit
from acknowledgement_centre.calls.interpreter.batches import interpret_pending, rebuild
from acknowledgement_centre.calls.models import Alarm, Call, Note
from acknowledgement_centre.evidence import tasks
from acknowledgement_centre.evidence.chain import state
from acknowledgement_centre.evidence.records import enrolment, head, sealing, transitions
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.node import registry
from sectors.node.models import Update
from tests.calls.pages.radios import deliver, radio
from tests.support.sealed import locate, run, store, tamper

pytestmark = pytest.mark.django_db
RADIO, NUMBER = "31840000001", "03120055501"
HOUR = timedelta(hours=1)


def fault():
    with pytest.raises(CommandError) as raised:
        run("verify_evidence")
    return str(raised.value)


@pytest.fixture
def sealed():
    """An expired and a running registration, and an acknowledged alarm."""
    now = timezone.now()
    registry.register(RADIO, [NUMBER], now - 2 * HOUR, 3600)
    registry.register(RADIO, ["03120077701"], now - 2 * HOUR, None)
    alarm = Alarm.objects.create(anchor=1, kind="silent", text="No confirmation.")
    lifecycle.acknowledge([alarm.id], "Ada")
    sealing.seal_pending()


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE calls_alarm SET acknowledged_by = 'Bob'", "changed in acknowledged_by"),
        ("UPDATE calls_alarm SET acknowledged_at = NULL", "changed in acknowledged_at"),
        ("UPDATE calls_alarm SET cleared_at = now() - interval '1 h'", "was backdated"),
        ("DELETE FROM calls_alarm", "of calls_alarm was removed"),
        ("UPDATE node_registration SET msisdn = '1'", "changed in msisdn"),
        ("UPDATE node_registration SET since = since - interval '1 s'", "changed in since"),
        ("UPDATE node_registration SET until = NULL", "after its until had passed"),
        ("UPDATE node_registration SET until = since WHERE until IS NULL", "was backdated"),
        (
            "INSERT INTO calls_note (at, author, kind, text) "
            "VALUES (now() - interval '1 h', 'Bob', 'note', '')",
            "of calls_note was backdated",
        ),
    ],
)
def test_a_change_that_the_centre_never_makes_is_named_before_and_after_it_is_sealed(
    sealed, statement, named
):
    sql.execute(statement)
    assert named in fault()
    sealing.seal_pending()
    assert named in fault()


def test_the_centres_own_changes_are_no_fault(sealed):
    now = timezone.now()
    registry.register("31840000002", [NUMBER], now, 60)  # which closes the expired period
    registry.renew(RADIO, now, 60)
    registry.deregister(RADIO, ["03120077701"], now)
    for shunting in (False, False, True):
        registry.subscribe(RADIO, now, 60, shunting)
    Alarm.objects.update(cleared_at=now, text="Reworded.")
    locate(RADIO, now - 24 * HOUR)  # late, and it says so
    sealing.seal_pending()
    assert "Records intact" in run("verify_evidence")


def test_a_position_cannot_claim_to_have_arrived_earlier(sealed):
    key = locate(RADIO, timezone.now() - HOUR, received_at=timezone.now() - HOUR)
    sealing.seal_pending()
    assert f"Position {key} (node_fix) was backdated" in fault()


def test_rows_that_waited_for_a_stopped_worker_are_not_backdated(sealed):
    Note.objects.create(author="Ada")
    with patch.object(sealing, "datetime", wraps=sealing.datetime) as clock:
        clock.now.return_value = timezone.now() + 24 * HOUR
        sealing.seal_pending()
    assert "Records intact" in run("verify_evidence")


@pytest.mark.django_db(transaction=True)
def test_the_database_cannot_make_room_for_backdating(sealed):
    with patch.object(sealing, "_SETTLED_SQL", "SELECT now() - interval '1 year'"):
        for text in "ab":
            Note.objects.create(author="Ada", text=text)
            sealing.seal_pending()
        Note.objects.create(author="Bob", at=timezone.now() - HOUR)
        sealing.seal_pending()
    assert "of calls_note was backdated" in fault()


def test_a_clock_that_was_set_back_is_no_fault(sealed):
    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - HOUR

    with patch.object(sealing, "datetime", Earlier):
        Note.objects.create(author="Ada", at=timezone.now() - HOUR)
        sealing.seal_pending()
    assert "Records intact" in run("verify_evidence")


def test_an_update_that_failed_long_ago_cannot_be_confirmed_in_silence():
    then = timezone.now() - HOUR
    Update.objects.create(msisdn=RADIO, state="failed", queued_at=then, settled_at=then)
    sealing.seal_pending()
    sql.execute("UPDATE node_update SET state = 'confirmed'")
    assert "of node_update was backdated" in fault()


def test_a_long_transaction_is_neither_skipped_nor_taken_for_backdating(monkeypatch):
    monkeypatch.setattr(transitions, "TOLERANCE", timedelta())
    note = "INSERT INTO calls_note (at, author, kind, text) VALUES (now(), 'Ada', 'note', '')"
    with psycopg.connect(**connection.get_connection_params()) as slow:
        slow.execute("SELECT 1")
        sql.execute(note)
        assert sealing.seal_pending() and sealing.seal_pending()
        slow.execute(note)
        sql.execute(note)
        locate(RADIO, timezone.now())
        assert not sealing.seal_pending(patience=0)
        assert head.latest().statement.positions_count == 1  # these need not wait for it
    assert sealing.seal_pending()
    assert "still to be sealed: 0" in run("verify_evidence")


def test_a_new_column_breaks_no_seal_and_is_sealed_from_its_migration(sealed):
    sql.execute("ALTER TABLE calls_alarm RENAME train TO hidden")
    sql.execute("ALTER TABLE calls_alarm ADD train text NOT NULL DEFAULT ''")
    enrolment.enrol()
    sealing.seal_pending()
    assert "Records intact" in run("verify_evidence")

    tamper("UPDATE calls_alarm SET hidden = 'x'")
    sql.execute("ALTER TABLE calls_alarm ADD another text")
    enrolment.enrol()
    assert "was changed while the journal was switched off" in fault()


def test_a_cut_off_chain_shows_against_a_kept_seal_and_stops_sealing(
    settings, tmp_path, django_capture_on_commit_callbacks, caplog
):
    settings.AC_LAST_SEAL_FILE = str(tmp_path / "last_seal.json")
    store(1)
    with django_capture_on_commit_callbacks(execute=True):
        run("export_seal", exported := tmp_path / "exported.json")
    tamper("DELETE FROM evidence_recordseal")

    assert "The chain of records was cut off" in fault()
    assert "cut off" in state.current().problem
    tasks.seal_records()
    assert "Records are not being sealed" in caplog.text and not head.latest()

    head.remembered().unlink()
    with pytest.raises(CommandError, match="cut off"):
        run("verify_evidence", "--seal", exported)
    old = {name: json.loads(exported.read_text())[name] for name in ("statement", "signature")}
    exported.write_text(json.dumps(old))
    assert "The chain holds the seal" in run("verify_evidence", "--seal", exported)


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE calls_confirmation SET t_dur = 1", "disagrees with its messages in t_dur"),
        ("UPDATE calls_call SET pl_call = 1", "of calls_call disagrees"),
        (
            "WITH gone AS (DELETE FROM calls_attempt WHERE message_id = "
            "(SELECT max(message_id) FROM calls_attempt) RETURNING message_id AS id), "
            "hidden AS (INSERT INTO calls_unreadable SELECT id, '' FROM gone), "
            "fewer AS (UPDATE calls_call SET confirmation_count = 1) "
            "DELETE FROM calls_confirmation WHERE id IN (SELECT id FROM gone)",
            "of calls_confirmation is missing",
        ),
    ],
)
def test_a_derived_row_that_disagrees_is_named_until_a_rebuild(api_as, statement, named):
    deliver(api_as("gateway"), radio(3101, initiator=True), radio(3102))
    sql.execute(statement)

    assert named in fault() and "`rebuild`" in fault()
    with pytest.raises(EvidenceError, match=named):
        audit.check_calls([Call.objects.get().id])
    rebuild()
    assert "1 call(s) follow from their messages" in run("verify_evidence")


def test_a_lagging_interpreter_is_no_fault(api_as):
    gateway = api_as("gateway")
    deliver(gateway, radio(3101, initiator=True))
    gateway.post("/api/v1/confirmations/", radio(3102), format="json")
    assert "Not interpreted yet: 1." in run("verify_evidence")
    interpret_pending()
    assert "Not interpreted yet: 0." in run("verify_evidence")


def test_a_message_that_the_interpreter_set_aside_is_no_fault():
    store(3)
    interpret_pending()
    assert "0 call(s) follow from their messages" in run("verify_evidence")
