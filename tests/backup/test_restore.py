import ctypes
import json
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from acknowledgement_centre.accounts.models import Token
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.evidence.chain import head, keys, sealing
from tests.support import wait_for
from tests.support.sealed import run, store, tamper

CAP_DAC_OVERRIDE = 1 << 1


@pytest.fixture
def backup(transactional_db, tmp_path):
    """Five sealed messages, and two that are not."""
    store(5)
    sealing.seal_pending()
    store(2)
    path = tmp_path / "centre.backup"
    assert "private seal key is not in it" in run("backup", path)
    return path


def test_a_running_new_centre_carries_on_with_the_restored_data(backup, start_centre):
    token = Token.issue("switch", "gateway")
    run("backup", backup)
    assert backup.stat().st_mode & 0o777 == 0o600
    centre = start_centre()
    assert "Intact: 5 message(s)" in centre.run("restore", backup).stdout
    centre._tokens["gateway"] = token
    body = {"msisdn": "31840000009", "uui": "00"}
    assert centre.request("/api/v1/confirmations/", body, role="gateway")[0] < 300
    wait_for(
        lambda: centre.sql("SELECT sum(length(entries)) / 40 FROM confirmations_seal") == [(8,)]
    )
    wait_for(lambda: not centre.sql("SELECT 1 FROM confirmations_pending"))
    wait_for(centre.healthy)
    assert "Intact: 8 message(s)" in centre.run("verify_evidence").stdout


def test_a_restore_never_overwrites_evidence(backup):
    store(1)
    with pytest.raises(CommandError, match=r"already holds messages.*new AC_DATA_DIR"):
        run("restore", backup)
    assert Message.objects.count() == 8


def test_a_bad_backup_changes_nothing(backup, move, tmp_path):
    tamper("UPDATE confirmations_message SET msisdn = '1'")
    run("backup", tmp_path / "tampered")
    whole = backup.read_bytes()
    (tmp_path / "cut").write_bytes(whole[:-100])
    (tmp_path / "flipped").write_bytes(whole[:999] + bytes([whole[999] ^ 1]) + whole[1000:])
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(tmp_path / "newer", "w") as new:
        manifest = json.loads(old.read("manifest.json")) | {"migrations": ["calls.9999_later"]}
        new.writestr("manifest.json", json.dumps(manifest))
        for name in ("database.dump", "public-keys.pem"):
            new.writestr(name, old.read(name))
    move()
    trusted = keys.trusted()
    faults = {"cut": "damaged", "flipped": "damaged", "newer": "Upgrade", "absent": "No such"}
    for name, words in (faults | {"tampered": "was changed since seal 1"}).items():
        with pytest.raises(CommandError, match=words):
            run("restore", tmp_path / name)
    assert (connection.introspection.table_names(), keys.trusted()) == ([], trusted)


def test_a_remembered_seal_that_the_backup_lacks_is_kept(backup, move, settings):
    sealing.seal_pending()
    later = head.latest()
    move()
    head.remember(later)
    assert "evidence that the backup lacks" in run("restore", backup)
    (kept,) = Path(settings.AC_LAST_SEAL_FILE).parent.glob("last_seal.before-*")
    assert head.read(kept) == later
    sealing.seal_pending()
    assert "Intact: 7 message(s)" in run("verify_evidence")


@contextmanager
def read_only(folder):
    """Root may write anywhere, so this thread gives up that right meanwhile."""
    folder.chmod(0o500)
    libc, header = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0)  # capget(2), version 3
    held = (ctypes.c_uint32 * 6)()
    assert libc.capget(header, held) == 0
    assert libc.capset(header, (ctypes.c_uint32 * 6)(held[0] & ~CAP_DAC_OVERRIDE, *held[1:])) == 0
    try:
        with pytest.raises(PermissionError):
            (folder / "probe").touch()
        yield
    finally:
        assert libc.capset(header, held) == 0
        folder.chmod(0o700)


def test_a_restore_needs_no_right_to_write_to_the_keys(backup, move, settings, tmp_path):
    (old,) = keys.trusted()
    move()
    (state := tmp_path / "state").mkdir()
    settings.AC_LAST_SEAL_FILE = str(state / "last_seal.json")
    with read_only(Path(settings.AC_SEAL_PUBLIC_KEYS_FILE).parent):
        assert f"{old} is now trusted, in {state}/" in run("restore", backup)
        sealing.seal_pending()
        assert "Intact: 7 message(s)" in run("verify_evidence")
        run("backup", tmp_path / "later")
    move()
    assert "Intact: 7 message(s)" in run("restore", tmp_path / "later")


def test_backup_and_restore_lead_out_of_another_encoding_and_never_into_one(move, tmp_path):
    latin = "ENCODING LATIN1 LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0"
    move(latin)
    call_command("migrate", verbosity=0)
    Token.issue("Köln", "gateway")
    run("backup", tmp_path / "latin")
    with pytest.raises(CommandError, match=r"encoding LATIN1.*Nothing was restored"):
        run("restore", tmp_path / "latin")
    move()
    run("restore", tmp_path / "latin")
    assert Token.objects.get().name == "Köln"


def test_a_failed_backup_leaves_the_earlier_one_and_other_files(backup, tmp_path):
    earlier = backup.read_bytes()
    with pytest.raises(CommandError, match="Cannot run"):
        run("backup", backup, "--programs", tmp_path)
    (notes := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(CommandError, match="is not a backup"):
        run("backup", notes)
    assert (backup.read_bytes(), notes.read_text()) == (earlier, "mine")
    assert not list(tmp_path.glob(".partial-*"))
