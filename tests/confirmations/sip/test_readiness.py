"""OPTIONS tells a proxy whether this node can store (RFC 3261, 11.2)."""

from acknowledgement_centre.confirmations.models import Message, Pending
from acknowledgement_centre.confirmations.sip.readiness import Readiness
from acknowledgement_centre.health import problems
from acknowledgement_centre.health.readings import snapshot
from tests.confirmations.sip.peers import Peer, listening, verdict
from tests.confirmations.sip.test_database_away import sql
from tests.confirmations.wire.samples import NACK_1, request
from tests.support import wait_for

REFUSE = """
    CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''full''; END';
    CREATE {} refuse AFTER INSERT ON confirmations_message {} EXECUTE FUNCTION refuse()"""


def answers(peer, status):
    wait_for(lambda: peer.ask(request("OPTIONS")).startswith(b"SIP/2.0 %d" % status))


def test_without_a_database_options_gets_503_and_nack_1_its_own_status():
    away = {"DATABASE_URL": "postgresql:///none?host=/nonexistent", "AC_SIP_NACK1_STATUS": "504"}
    with listening(**away) as listener, Peer(listener) as peer:
        assert peer.ask(request("OPTIONS")).startswith(b"SIP/2.0 503")
        answer = peer.ask(request())
    assert (answer[:11], verdict(answer)) == (b"SIP/2.0 504", NACK_1)


def test_a_fault_and_the_recovery_show_without_any_invite_and_leave_no_row(listener):
    with Peer(listener) as peer:
        answers(peer, 200)
        sql(REFUSE.format("TRIGGER", "FOR EACH STATEMENT"))
        try:
            answers(peer, 503)
            wait_for(lambda: "refusing" in [each.kind for each in problems.found(snapshot.take())])
        finally:
            sql("DROP FUNCTION refuse CASCADE")
        answers(peer, 200)
    assert not (Message.objects.exists() or Pending.objects.exists())


def test_after_a_failed_commit_it_is_not_ready_until_a_row_would_be_taken(listener):
    beats = "SELECT at FROM health_heartbeat WHERE role = 'sip'"
    with Peer(listener) as peer:
        sql(REFUSE.format("CONSTRAINT TRIGGER", "INITIALLY DEFERRED FOR EACH ROW"))
        try:
            assert peer.ask(request()).startswith(b"SIP/2.0 500")
            seen = set()
            wait_for(lambda: seen.update(sql(beats)) or len(seen) > 2)
            assert peer.ask(request("OPTIONS")).startswith(b"SIP/2.0 503")
        finally:
            sql("DROP FUNCTION refuse CASCADE")
        answers(peer, 200)


def test_a_proof_lapses_and_an_overload_passes():
    readiness = Readiness()
    assert not readiness.ready(0)
    readiness.stored(10), readiness.overloaded(10)
    assert [readiness.ready(now) for now in (10.5, 12, 15)] == [False, True, False]
