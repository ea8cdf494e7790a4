from dataclasses import replace
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.management import CommandError
from django.db import DatabaseError, connection, transaction

from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.backup import archiving, removal
from acknowledgement_centre.calls.interpreter.batches import interpret_pending, rebuild
from acknowledgement_centre.calls.models import Attempt, Call, Confirmation
from acknowledgement_centre.confirmations.models import Message, Removal, Seal
from acknowledgement_centre.evidence import bundle
from acknowledgement_centre.evidence.chain import head, keys, sealing, state, verification
from tests.support.sealed import run, tamper

AT = datetime(2026, 3, 3, 14, 2, 7, tzinfo=UTC)


@pytest.fixture
def ids(api_as):
    """Four seals of a message each. The second and third confirm the same call."""
    gateway = api_as("gateway")
    for radio, day in enumerate((0, 1, 1, 2)):
        fields = {"role": "receiver", "t_dur": 300, "t_rel": 50, "pl_call": 5, "cause": 0}
        fields |= {"msisdn": f"3184000000{radio}", "gc_ref": "12345299"}
        fields["received_at"] = (AT + timedelta(days=day)).isoformat()
        assert b'"ACK"' in gateway.post("/api/v1/confirmations/", fields).content
        sealing.seal_pending()
    interpret_pending()
    return left()


def left():
    return list(Message.objects.order_by("id").values_list("id", flat=True))


def derived():
    return [list(model.objects.order_by("pk").values()) for model in (Call, Confirmation, Attempt)]


def remove_before(seal, folder):
    """As if a day had ended just before this seal was made."""
    moment = head.signed(Seal.objects.get(number=seal)).statement.time
    archiving.archive(moment, folder)
    return removal.remove(moment, folder)


def remove_all(folder):
    return run("archive", "--before", "2999-01-01", "--remove", folder)


def test_removal_never_cuts_through_a_call_and_derived_rows_follow(ids, tmp_path):
    assert remove_before(3, tmp_path).seals_kept == 1
    assert left() == ids[1:]
    remove_before(4, tmp_path)
    assert (left(), Call.objects.get().id) == (ids[3:], ids[3])
    followed = derived()
    rebuild()
    assert derived() == followed
    assert "Archived and removed: 3 of these, under seals 1 to 3" in run("verify_evidence")
    assert state.current().removed == 3
    with pytest.raises(bundle.EvidenceError, match="was archived"):
        bundle.write(BytesIO(), ids[:1])
    with pytest.raises(CommandError, match="lacks seal 1"):
        remove_all(tmp_path / "other")
    with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("DELETE FROM confirmations_message")


def test_an_incident_opened_after_archiving_keeps_its_messages(ids, tmp_path):
    run("archive", "--before", "2999-01-01", tmp_path)
    assert left() == ids
    incident = Incident.objects.create(title="Near miss", opened_by="analyst")
    incident.entries.create(actor="analyst", kind="added", anchor=ids[1])
    assert "Removed 1 message(s)" in remove_all(tmp_path)
    assert left() == ids[1:]


def test_nothing_is_removed_on_the_strength_of_a_damaged_archive(ids, tmp_path):
    run("archive", "--before", "2999-01-01", tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(CommandError, match="damaged"):
        remove_all(tmp_path)
    assert left() == ids


def test_any_other_removal_still_shows_also_under_a_forged_record(ids, tmp_path):
    remove_before(2, tmp_path)
    true = verification.last_removal(keys.trusted())
    tamper("DELETE FROM confirmations_message")
    with pytest.raises(CommandError, match=f"Message {ids[1]} was removed"):
        run("verify_evidence")
    last, stranger = head.latest().statement, Ed25519PrivateKey.generate()
    forged = replace(true, seal=4, digest=last.digest, through=last.through, total=4)
    for stated, words in (
        (forged, "signature does not match"),
        (replace(forged, key=keys.public_half(stranger)), "not trusted"),
    ):
        tamper("DELETE FROM confirmations_removal")
        signature = stranger.sign(stated.text.encode())
        Removal.objects.create(through=last.through, statement=stated.text, signature=signature)
        with pytest.raises(CommandError, match=words):
            run("verify_evidence")
