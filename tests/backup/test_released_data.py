"""What the first release wrote still verifies and opens.

That release made the files in `released/`, with a key that was then thrown away. It archived and
removed two messages, and then stored the demo's railway and its simulated cases.
"""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from django.core.management import CommandError
from django.db import transaction
from django.utils import timezone

from acknowledgement_centre.backup import container, programs, retention, tables
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.records.proving import prove
from acknowledgement_centre.evidence.wire import proofs
from acknowledgement_centre.evidence.wire.questions import Question
from acknowledgement_centre.launcher.embedded.postgres import binaries
from sectors.node.models import Fix, Registration
from tests.support.sealed import locate, run, tamper

RELEASED = Path(__file__).parent / "released"
TRUST = ("--public-key", RELEASED / "public-key.pem")


def test_its_bundle_and_its_archive_verify():
    assert "3 message(s)" in run("verify_bundle", RELEASED / "bundle.zip", *TRUST)
    assert "2 message(s)" in run("verify_archive", RELEASED / "archive", *TRUST)


def test_its_database_upgrades_and_is_sealed_from_then_on(move, settings):
    move()
    with (
        container.opened(RELEASED / "backup.zip") as (manifest, dump),
        programs.script(binaries(), dump, manifest.schema) as script,
        transaction.atomic(),
    ):
        tables.load(script)
    Path(settings.AC_SEAL_PUBLIC_KEYS_FILE).write_bytes(keys.as_pem(manifest.keys))
    run("migrate")
    assert "still to be sealed" in run("verify_evidence", "--seal", RELEASED / "seal.json")

    fix, period = Fix.objects.first(), Registration.objects.first()
    new = locate(fix.msisdn, fix.at + timedelta(seconds=1))
    question = Question({f"R{fix.msisdn}": (fix.at, fix.at + timedelta(seconds=1))})
    proven = proofs.check(prove({"node_registration": [period.id]}, question), keys.trusted())
    found = {row.values["id"]: row.found for row in proven.positions[f"R{fix.msisdn}"]}
    assert found == {fix.id: True, new: False}
    assert proven.rows["node_registration"][period.id].found
    assert "sealed only from" in run("verify_evidence")

    # The release kept a standing radio's last report back, so that may still come, but once.
    locate(fix.msisdn, fix.at, received_at=datetime(2020, 1, 1, tzinfo=UTC))
    assert "Records intact" in run("verify_evidence")
    again = locate(fix.msisdn, fix.at, received_at=datetime(2020, 1, 1, tzinfo=UTC))
    with pytest.raises(CommandError, match=f"Position {again} .* was backdated"):
        run("verify_evidence")
    tamper("DELETE FROM node_fix WHERE id = %s", fix.id)
    with pytest.raises(CommandError, match=f"Position {fix.id} .* was removed"):
        run("verify_evidence")


def test_its_backup_restores_and_takes_its_archive_back(move, tmp_path):
    move()
    run("restore", RELEASED / "backup.zip", *TRUST)
    calls = Call.objects.count()
    assert "Loaded and verified 2 message(s)" in run("load_archive", RELEASED / "archive")
    interpret_pending()
    assert Call.objects.count() == calls + 1
    prove({})
    assert not retention.remove_expired(1, now=timezone.now() + timedelta(days=2)).periods

    run("backup", tmp_path / "upgraded")
    move()
    run("restore", tmp_path / "upgraded")
    prove({})  # the new centre's key goes on with both chains
    assert "Records intact" in run("verify_evidence", "--seal", RELEASED / "seal.json")
