"""Seals are stamped by `openssl ts`, and verification says how long after their own time."""

import json
import threading
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest
from django.core.management import CommandError

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.confirmations.models import Seal
from acknowledgement_centre.evidence import tasks
from acknowledgement_centre.evidence.chain import sealing
from acknowledgement_centre.evidence.models import TimeStamp
from acknowledgement_centre.evidence.timestamps import authority, bundled, chains, roots, stamping
from acknowledgement_centre.evidence.wire import timestamp
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.health import problems
from acknowledgement_centre.health.readings import snapshot
from tests.calls.alarms.conftest import Scene
from tests.numbering import factories
from tests.support import free_port
from tests.support.sealed import run, store, tamper
from tests.support.time_stamps import Authority

pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Authority(tmp_path_factory.mktemp("authority")) as running:
        yield running
        running.shutdown()


@pytest.fixture
def tsa(server, settings):
    settings.AC_TIMESTAMP_URL, server.answer = server.url, server.reply
    return server


def seal(count=1, ago=timedelta()):
    with patch.object(sealing, "datetime") as clock:
        clock.now.return_value = datetime.now(UTC) - ago
        for _ in range(count):
            store(1)
            sealing.seal_pending()


def stamped():
    return sorted(TimeStamp.objects.filter(chain="messages").values_list("seal", flat=True))


def trouble():
    return " ".join(p.advice for p in problems.found(snapshot.take()) if p.kind == "time-stamps")


def texts(*numbers):
    seals = Seal.objects.filter(number__in=numbers)
    return {"messages": list(seals.values_list("statement", flat=True))}


def test_one_token_covers_the_chain_and_openssl_verifies_it(tsa, ids):
    stamping.stamp_chains()
    stamping.stamp_chains()
    assert stamped() == [3]
    (tsa.folder / "token").write_bytes(TimeStamp.objects.get(chain="messages").token)
    (tsa.folder / "statement").write_text(Seal.objects.get(number=3).statement)
    tsa.run("ts", "-verify", "-in", "token", "-data", "statement", "-CAfile", tsa.root)
    seal()
    said = run("verify_evidence", "--timestamp-roots", tsa.root)
    assert "3 seals of the messages, from 1 to 3: stamped " in said
    assert "Seal 4 of the messages: no time stamp." in said
    assert "was checked against the given roots" in said
    assert "LATE" not in said


def test_the_signer_is_checked_only_against_roots_that_are_given(tsa, ids, settings):
    assert "No seal has a time stamp" in run("verify_evidence")
    stamping.stamp_chains()
    assert "signer of the time stamps was not checked" in run("verify_evidence")
    settings.AC_TIMESTAMP_ROOTS_FILE = str(tsa.root)
    assert "was checked" in run("verify_evidence")
    with pytest.raises(CommandError, match="seal 3 of the messages is not signed by"):
        run("verify_evidence", "--timestamp-roots", tsa.other_root)
    with pytest.raises(CommandError, match="holds no certificate"):
        run("verify_evidence", "--timestamp-roots", tsa.folder / "ts.cnf")


def test_a_history_that_the_holder_of_the_key_rewrote_shows(tsa):
    seal(2)
    stamping.stamp_chains()
    tamper("DELETE FROM confirmations_seal")
    with pytest.raises(CommandError, match="Seal 2 of the messages has a time stamp, but is"):
        run("verify_evidence")
    seal(2, ago=timedelta(days=3, minutes=30))
    with pytest.raises(CommandError, match="seal 2 of the messages is for another digest"):
        run("verify_evidence")
    tamper("DELETE FROM evidence_timestamp")
    seal()
    stamping.stamp_chains()
    assert "from 1 to 2: stamped LATE, 3 d 0 h after sealing" in run("verify_evidence")
    assert "Seal 1 of the messages: stamped LATE" in run("verify_evidence", "--verbosity", 2)


def test_a_seal_that_is_dated_after_its_stamp_shows(tsa):
    seal(ago=-timedelta(days=1, minutes=30))
    stamping.stamp_chains()
    assert "stamped 1 d 0 h BEFORE sealing" in run("verify_evidence")


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (lambda tsa, seal: tsa.reply(timestamp.request(seal).octets), "its nonce differs"),
        (lambda tsa, seal: tsa.reply(timestamp.request("other").octets), "for another digest"),
        (lambda tsa, seal: tsa.reply(b"no query"), "not granted: its status is 2"),
        (lambda tsa, seal: b"<html>Welcome</html>", "not a well-formed time stamp"),
        (lambda tsa, seal: bytes(20_000), "over 16,384 octets"),
        (lambda tsa, seal: None, "gave no proper answer"),
    ],
)
def test_a_wrong_answer_is_not_kept_and_shows_until_a_right_one_comes(tsa, answer, fault):
    seal()
    body = answer(tsa, Seal.objects.get().statement)
    tsa.answer = lambda query: body
    stamping.stamp_chains()
    assert stamped() == []
    assert fault in trouble()
    tsa.answer = tsa.reply
    stamping.stamp_chains()
    assert (stamped(), trouble()) == ([1], "")


def test_a_token_from_outside_the_operators_roots_is_not_kept(tsa, ids, settings):
    settings.AC_TIMESTAMP_ROOTS_FILE = str(tsa.other_root)
    stamping.stamp_chains()
    assert stamped() == []
    assert "under the given roots" in trouble()


def test_an_authority_that_is_away_shows_without_its_password(ids, settings, client_as):
    settings.AC_TIMESTAMP_URL = f"http://centre:secret@127.0.0.1:{free_port()}/"
    stamping.stamp_chains()
    page, metrics = (client_as("admin").get(path).text for path in ("/status/", "/metrics"))
    assert "The authority could not be reached" in page
    assert "secret" not in page
    assert "\nackcentre_timestamp_authority_up 0.0" in metrics


def test_an_authority_that_hangs_is_given_up(tsa, ids, monkeypatch):
    monkeypatch.setattr(authority, "TIMEOUT", 0.1)
    over = threading.Event()
    tsa.answer = lambda query: over.wait(60) and None
    stamping.stamp_chains()
    over.set()
    assert "did not answer within 0.1 s" in trouble()


@pytest.mark.django_db(transaction=True)
def test_an_authority_that_hangs_holds_up_no_task_and_no_seal(tsa, monkeypatch):
    monkeypatch.setattr(authority, "TIMEOUT", 120)
    asked, released = threading.Event(), threading.Event()
    tsa.answer = lambda query: asked.set() or (released.wait(120) and tsa.reply(query))
    seal()
    tasks.stamp()
    (waiting,) = (thread for thread in threading.enumerate() if thread.name == "timestamps")
    try:
        assert asked.wait(60)
        assert stamping.start() is None
        seal()
        assert (Seal.objects.count(), stamped()) == (2, [])
    finally:
        released.set()
        waiting.join()
    assert stamped() == [1]


def test_after_an_outage_every_seal_comes_within_reach_of_a_token(tsa, monkeypatch):
    monkeypatch.setattr(chains, "LONGEST_GAP", 3)
    monkeypatch.setattr(stamping, "_CATCHING_UP", 1)
    seal(8)
    stamping.stamp_chains()
    assert stamped() == [3, 8]
    assert list(bundled.lines(texts(4))) == []
    stamping.stamp_chains()
    assert stamped() == [3, 6, 8]
    links = [json.loads(line) for line in bundled.lines(texts(3, 4, 5))]
    assert [json.loads(link["statement"])["number"] for link in links] == [6, 5, 4, 3]


def test_a_token_covers_no_seal_that_is_not_linked_to_it(tsa, ids):
    stamping.stamp_chains()
    third, second, first = bundled.lines(texts(1))
    trusted = roots.read([tsa.root])
    assert "stamped" in bundled.verify([third, second, first], texts(1), trusted)[1]
    for broken in ([third, first], [third, second.replace(b"count", b"Count"), first]):
        assert "No seal has a time stamp" in bundled.verify(broken, texts(1), trusted)[0]
    with pytest.raises(EvidenceError, match="is for another digest"):
        bundled.verify([third.replace(b"count", b"Count")], texts(1), trusted)
    with pytest.raises(EvidenceError, match=r"Line 2 .* not well-formed"):
        bundled.verify([third, b"[]"], texts(1), trusted)


def test_a_bundle_carries_the_tokens_of_both_chains(
    tsa, api_as, public_key, tmp_path, django_assert_num_queries
):
    scene, api, file = Scene(api_as("gateway")), api_as("analyst"), tmp_path / "bundle.zip"
    factories.ours()
    factories.area("12345", at=scene.start - timedelta(days=1))
    scene.locate(train="4711")
    scene.confirm(1)
    path = f"/api/v1/incidents/{api.post('/api/v1/incidents/', {'title': 'Obstacle'}).data['id']}/"
    api.post(f"{path}add-call/", {"call": Call.objects.get().id})
    verify = ("verify_bundle", file, "--public-key", public_key)
    file.write_bytes(api.get(f"{path}bundle/").getvalue())
    assert "No seal has a time stamp" in run(*verify)
    seal(2)
    stamping.stamp_chains()
    file.write_bytes(api.get(f"{path}bundle/").getvalue())
    with django_assert_num_queries(0):
        said = run(*verify, "--timestamp-roots", tsa.root, "--verbosity", 2)
    assert "Seal 1 of the messages: stamped " in said
    assert "Seal 1 of the records: stamped " in said
    assert "signer of the time stamps was not checked" in run(*verify)
    with pytest.raises(CommandError, match="not signed by a time-stamping authority"):
        run(*verify, "--timestamp-roots", tsa.other_root)
