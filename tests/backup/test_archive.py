import gzip

import pytest
from django.core.management import CommandError

from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.evidence.chain import keys, sealing
from tests.support.sealed import run, store, tamper


@pytest.fixture
def ids(db):
    found = []
    for _ in range(3):
        found += store(4)
        sealing.seal_pending()
    return found


def archive(folder, before="2999-01-01"):
    return run("archive", "--before", before, folder)


def verify(folder):
    (folder / "key.pem").write_bytes(keys.as_pem(keys.trusted()))
    return run("verify_archive", folder, "--public-key", folder / "key.pem")


def test_an_archive_waits_for_the_date_and_for_open_incidents(ids, tmp_path):
    assert "Nothing new" in archive(tmp_path, "2020-01-01")
    incident = Incident.objects.create(title="Near miss", opened_by="analyst")
    incident.entries.create(actor="analyst", kind="added", anchor=ids[6])
    assert "open incident" in archive(tmp_path)
    assert "Intact: 4 message(s) under 1 seal(s)" in verify(tmp_path)
    Incident.objects.update(status="closed")
    archive(tmp_path)
    assert "Intact: 12 message(s) under 3 seal(s)" in verify(tmp_path)
    min(tmp_path.glob("seals-*")).unlink()
    with pytest.raises(CommandError, match="Seal 1 is missing"):
        verify(tmp_path)


def test_a_changed_or_shortened_archive_is_noticed(ids, tmp_path):
    archive(tmp_path)
    (path,) = tmp_path.iterdir()
    text = gzip.decompress(path.read_bytes())
    for changed, words in (
        (text.replace(b'"ACK"', b'"NACK-2"', 1), "does not match its messages"),
        (b"".join(text.splitlines(keepends=True)[:-5]), "does not end with seal 3"),
        (text[:-20], "damaged"),
    ):
        path.write_bytes(gzip.compress(changed))
        with pytest.raises(CommandError, match=words):
            verify(tmp_path)


def test_tampered_evidence_is_not_archived(ids, tmp_path):
    tamper("UPDATE confirmations_message SET msisdn = '1' WHERE id = %s", ids[5])
    with pytest.raises(CommandError, match=r"Seal 2 .* does not match"):
        archive(tmp_path)
    assert not list(tmp_path.iterdir())
