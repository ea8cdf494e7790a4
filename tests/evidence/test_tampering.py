from dataclasses import replace

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.management import CommandError
from django.db import Error, transaction

from acknowledgement_centre.confirmations.models import Access, Message, Seal
from acknowledgement_centre.evidence import access_log
from acknowledgement_centre.evidence.chain import head, keys, sealing, verification
from acknowledgement_centre.evidence.wire import record, tree
from acknowledgement_centre.evidence.wire.seal import EvidenceError, SignedSeal
from tests.support.sealed import FORGE, run, store, tamper

CHANGES = {
    "received_at": "received_at + interval '1 microsecond'",
    "stored_at": "'infinity'",
    "transport": "'sip-udp'",
    "peer": "'Zurich'",
    "msisdn": "msisdn || '0'",
    "uui": "NULL",  # it was empty
    "raw": "raw || '\\x00'::bytea",
    "answer": "'NACK-2'",
    "fault": "' '",
    "kind": "'recorder'",
    "origin": "'elsewhere'",
}


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(verification, "_MESSAGES_PER_PAGE", 4)
    monkeypatch.setattr(verification, "_SEALS_PER_PAGE", 2)


def fails(naming, *options):
    with pytest.raises(CommandError, match=naming):
        run("verify_evidence", *options)


def test_an_honest_chain_verifies_and_says_what_is_not_sealed(ids, public_key):
    store(2)
    said = run("verify_evidence", "--public-key", public_key)
    assert "Intact: 15 message(s) under 3 seal(s)" in said
    assert "Not sealed yet: 2 " in said


def test_the_encoding_covers_every_column():
    columns = {field.column for field in Message._meta.concrete_fields}
    assert columns == set(record.COLUMNS) == {"id", *CHANGES}


@pytest.mark.parametrize("column", CHANGES)
def test_the_first_changed_message_is_named(ids, column):
    change = f"UPDATE confirmations_message SET {column} = {CHANGES[column]} WHERE id IN (%s, %s)"
    tamper(change, ids[6], ids[12])
    fails(f"Message {ids[6]} was changed")


@pytest.mark.parametrize("place", [0, 4, 7, 14])
def test_a_removed_message_is_named(ids, place):
    tamper("DELETE FROM confirmations_message WHERE id = %s", ids[place])
    fails(f"Message {ids[place]} was removed")


@pytest.mark.parametrize("where", ["gap", "before", "far ahead"])
def test_an_inserted_message_is_named_and_never_sealed(ids, where):
    forged = {"gap": ids[7] - 1, "before": -1, "far ahead": 2**63 - 1}[where]
    tamper(FORGE, forged)
    store(1)
    sealing.seal_pending()
    assert head.latest().statement.total == 16
    fails(f"Message {forged} was inserted")


@pytest.mark.parametrize("place", [3, 14])
def test_a_second_row_with_a_sealed_id_is_named(ids, place):
    tamper("ALTER TABLE confirmations_message DROP CONSTRAINT confirmations_message_pkey CASCADE")
    tamper(FORGE, ids[place])
    fails(f"Message {ids[place]} was (inserted|changed)")


def test_swapped_messages_are_named(ids):
    for old, new in [(ids[5], -1), (ids[6], ids[5]), (-1, ids[6])]:
        tamper("UPDATE confirmations_message SET id = %s WHERE id = %s", new, old)
    fails(f"Message {ids[5]} was changed")


@pytest.mark.parametrize("depth", ["list", "statement", "other key", "other key under our name"])
def test_a_seal_rewritten_to_match_a_changed_message_is_named(ids, depth):
    tamper("UPDATE confirmations_message SET msisdn = '1' WHERE id = %s", ids[12])
    rows = Message.objects.filter(id__in=ids[10:]).order_by("id").values()
    entries = b"".join(tree.ENTRY.pack(row["id"], record.digest(row)) for row in rows)
    seal, other = head.latest(), Ed25519PrivateKey.generate()
    root = tree.tree_of(bytes(Seal.objects.get(number=3).salt), entries).root.hex()
    stated = replace(seal.statement, root=root)
    seal = {
        "list": seal,
        "statement": replace(seal, statement=stated),
        "other key": SignedSeal.sign(replace(stated, key=keys.public_half(other)), other),
        "other key under our name": SignedSeal.sign(stated, other),
    }[depth]
    tamper(
        "UPDATE confirmations_seal SET entries=%s, statement=%s, signature=%s WHERE number = 3",
        *(entries, seal.statement.text, seal.signature),
    )
    fails(rf"Seal 3 \(messages {ids[10]} to {ids[14]}\)")


@pytest.mark.parametrize(
    "change", ["statement = '[]'", "signature = ''", "salt = ''", "through = 0", "new_key = true"]
)
def test_every_column_of_a_seal_is_checked(ids, change):
    tamper(f"UPDATE confirmations_seal SET {change} WHERE number = 2")
    fails("Seal 2 ")


def test_a_period_removed_with_its_seal_is_named_even_if_the_rest_is_renumbered(ids):
    tamper("DELETE FROM confirmations_message WHERE id = ANY(%s)", ids[5:10])
    tamper("DELETE FROM confirmations_seal WHERE number = 2")
    fails(f"Seal 2 was removed. It began at message {ids[5]}")
    tamper("UPDATE confirmations_seal SET number = 2 WHERE number = 3")
    fails(f"Seal 2 is out of place.* message {ids[5]}")


def test_a_cut_off_tail_shows_against_an_exported_seal(ids, tmp_path):
    run("export_seal", exported := tmp_path / "seal.json")
    assert "holds the seal" in run("verify_evidence", "--seal", exported)
    tamper("DELETE FROM confirmations_message WHERE id >= %s", ids[10])
    tamper("DELETE FROM confirmations_seal WHERE number = 3")
    assert "A cut-off tail would not show" in run("verify_evidence")
    fails(f"cut off.*Seal 3 is missing.*message {ids[10]} ", "--seal", exported)
    store(1)
    sealing.seal_pending()
    fails("Seal 3 .* was replaced", "--seal", exported)


def test_with_all_seals_removed_the_centre_does_not_seal_again(ids, settings, tmp_path):
    settings.AC_LAST_SEAL_FILE = str(tmp_path / "last.json")
    head.remember(head.latest())
    tamper("TRUNCATE confirmations_seal")
    with pytest.raises(EvidenceError, match="cut off"):
        sealing.seal_pending()
    fails("Seal 1 is missing")


def test_a_given_key_is_the_only_one_trusted(ids, public_key):
    public_key.write_bytes(keys.as_pem([keys.public_half(Ed25519PrivateKey.generate())]))
    fails("Seal 1 .* not trusted", "--public-key", public_key)


@pytest.mark.parametrize("option", ["--seal", "--public-key"])
def test_a_wrong_file_is_named(db, tmp_path, option):
    fails("Cannot read .*wrong", option, tmp_path / "wrong")
    (tmp_path / "wrong").write_bytes(b"\xff[[[")
    fails("wrong (is not a|holds no)", option, tmp_path / "wrong")


@pytest.mark.parametrize("model", [Seal, Access])
def test_the_database_refuses_to_delete_seals_and_accesses(ids, model):
    access_log.record("analyst", "read", "call 1")
    with pytest.raises(Error, match="never changed"), transaction.atomic():
        model.objects.all().delete()
