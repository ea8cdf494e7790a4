"""Whatever happens to PostgreSQL, an ACK means a row, and the radio hears something."""

import os
import signal
from contextlib import contextmanager

import psycopg
import pytest
from django.db import connection

from acknowledgement_centre.confirmations.intake import COPY_TYPES, Arrival
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.sip.group_commit import MAX_BYTES
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from harness.waiting import running
from tests.confirmations.sip.peers import COMMAND, Peer, listening, verdict
from tests.confirmations.wire.samples import ACK, NACK_1, request
from tests.support import servers, wait_for

T_ACK = 10  # FIS 5.1: seconds that a radio waits


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def locked(table="confirmations_message"):
    with psycopg.connect(servers.POSTGRES.url) as other:
        other.execute(f"LOCK {table}")
        yield


def test_it_starts_without_a_database_and_follows_it_up_and_down(transactional_db):
    columns = map(" ".join, zip(Arrival._fields, COPY_TYPES, strict=True))
    table = f"confirmations_message ({', '.join(columns)})"
    with scratch_folder() as folder:
        postgres = Postgres(folder / "postgres", folder)
        postgres.initialise()
        with listening(DATABASE_URL=postgres.url) as listener, Peer(listener) as peer:
            for stored in (1, 2):
                assert peer.confirm() == NACK_1
                with running(postgres), psycopg.connect(postgres.url) as database:
                    database.execute(f"CREATE TABLE IF NOT EXISTS {table}")
                    database.commit()
                    assert peer.confirm() == ACK
                    rows = database.execute("SELECT FROM confirmations_message")
                    assert rows.rowcount == stored


def test_a_connection_that_broke_while_idle_costs_no_confirmation(listener):
    with Peer(listener) as peer:
        assert peer.confirm() == ACK
        assert sql(f"SELECT pg_terminate_backend(pid, 60000) {listener.sessions}")
        assert peer.confirm() == ACK
    assert Message.objects.count() == 2


def test_a_frozen_database_earns_trying_then_nack_1_while_the_radio_still_waits(transactional_db):
    with listening(command=COMMAND) as listener, Peer(listener) as peer:
        assert peer.confirm() == ACK
        [[backend]] = sql(f"SELECT pid {listener.sessions} AND query LIKE 'COPY%'")
        os.kill(backend, signal.SIGSTOP)
        try:
            peer.socket.settimeout(T_ACK)
            peer.send(request(call="frozen"))
            assert any(peer.read().startswith(b"SIP/2.0 100") for _ in range(5))
            assert verdict(peer.final(b"frozen")) == NACK_1
            assert peer.confirm() == ACK
        finally:
            os.kill(backend, signal.SIGCONT)
    assert Message.objects.count() == 2


@pytest.fixture
def failing_commits(listener):
    sql("""CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''full''; END';
        CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON confirmations_message
        INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()""")
    yield
    sql("DROP FUNCTION fail CASCADE")


def test_a_commit_that_fails_at_the_last_moment_earns_nack_1(listener, failing_commits):
    with Peer(listener) as peer:
        assert peer.confirm() == NACK_1
    assert not Message.objects.exists()


def test_a_full_queue_earns_nack_1_and_every_ack_has_its_row(listener):
    count = MAX_BYTES // 60_000 + 20
    with Peer(listener, "tcp") as peer:
        with locked():
            peer.send(b"".join(request(body="x" * 60_000) for _ in range(count)))
            finals = filter(lambda answer: b"User-to-User" in answer, iter(peer.read, b""))
            assert [verdict(next(finals)) for _ in range(20)] == [NACK_1] * 20
        verdicts = [verdict(next(finals)) for _ in range(count - 20)]
    assert 0 < verdicts.count(ACK) == Message.objects.count()


def test_sigterm_waits_for_the_commit_in_hand(transactional_db):
    with listening() as listener, Peer(listener, "tcp") as peer:
        with locked():
            peer.send(request(call="last"))
            assert peer.read().startswith(b"SIP/2.0 100")
            listener.process.terminate()
        assert verdict(peer.final(b"last")) == ACK
        wait_for(lambda: listener.process.poll() is not None)
    assert Message.objects.count() == 1


def test_a_stop_in_the_middle_of_a_heartbeat_does_not_blame_the_database(transactional_db):
    with locked("health_heartbeat"), listening() as listener:
        wait_for(lambda: sql(f"SELECT pid {listener.sessions} AND wait_event_type = 'Lock'"))
        listener.process.terminate()
        wait_for(lambda: listener.process.poll() is not None)
        assert listener.output == ""
