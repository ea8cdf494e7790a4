import os
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from django.db import connection

from acknowledgement_centre.confirmations.models import Seal
from acknowledgement_centre.evidence import tasks
from acknowledgement_centre.evidence.chain import head, keys, sealing, verification
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from tests.support.sealed import FORGE, run, store


def test_a_backlog_is_sealed_in_parts_and_only_once(db, monkeypatch):
    monkeypatch.setattr(sealing, "MESSAGES_PER_SEAL", 4)
    store(9)
    tasks.seal()
    tasks.seal()
    assert [head.signed(row).statement.count for row in Seal.objects.order_by("pk")] == [4, 4, 1]


def test_a_range_stays_open_while_a_lower_id_may_still_commit(transactional_db):
    store(1)
    with psycopg.connect(os.environ["DATABASE_URL"]) as slow:
        slow.execute(FORGE % "nextval('confirmations_message_id_seq')")
        store(1)
        assert not sealing.seal_pending(patience=0)
        assert verification.verify(keys.trusted()).unsealed == 2
    assert sealing.seal_pending()
    assert verification.verify(keys.trusted()).last.total == 3


def test_writers_sealers_and_verifiers_run_side_by_side(transactional_db, settings, tmp_path):
    settings.AC_LAST_SEAL_FILE = str(tmp_path / "last.json")

    def repeat(work):
        try:
            for _ in range(15):
                work()
        finally:
            connection.close()

    jobs = [lambda: store(20), sealing.seal_pending] * 3 + [lambda: run("verify_evidence")]
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(repeat, jobs))
    sealing.seal_pending()
    assert "Intact: 900 message(s)" in run("verify_evidence")
    assert head.remembered()


def test_a_change_of_key_shows_and_needs_the_old_public_key(db, settings, tmp_path, monkeypatch):
    monkeypatch.delenv("AC_SEAL_KEY_FILE")
    for _ in range(2):
        (tmp_path / "seal_key.pem").unlink(missing_ok=True)
        for name, value in keys.provide(tmp_path).items():
            setattr(settings, name, value)
        store(1)
        sealing.seal_pending()
    old, new = keys.trusted()
    said = run("verify_evidence")
    assert f"From seal 1 the key is {old}.\nFrom seal 2 the key is {new}." in said
    with pytest.raises(EvidenceError, match=r"Seal 1 .* not trusted"):
        verification.verify([new])


def test_a_named_key_is_never_made_up(tmp_path, monkeypatch):
    monkeypatch.setenv("AC_SEAL_KEY_FILE", str(tmp_path / "mistyped.pem"))
    with pytest.raises(EvidenceError, match=r"Cannot read .*mistyped"):
        keys.provide(tmp_path)


def test_without_a_key_the_task_says_so_once(db, settings, caplog):
    settings.AC_SEAL_KEY_FILE = ""
    tasks.seal()
    tasks.seal()
    assert caplog.text.count("AC_SEAL_KEY_FILE") == 1
