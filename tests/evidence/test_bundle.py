import json
import subprocess
from io import BytesIO
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from acknowledgement_centre.evidence import bundle
from acknowledgement_centre.evidence.bundle import layout
from acknowledgement_centre.evidence.chain import keys
from harness.centre import MANAGE, clean_environment
from tests.support.sealed import FORGE, store, tamper


@pytest.fixture
def chosen(ids):
    return [ids[1], ids[9], store(2)[0]]  # the last is not sealed yet


@pytest.fixture
def files(chosen):
    bundle.write(file := BytesIO(), chosen, {"report.pdf": b"%PDF"})
    with ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, method=ZIP_DEFLATED):
    with ZipFile(file := BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file


def fails(file, naming):
    with pytest.raises(bundle.EvidenceError, match=naming):
        bundle.verify(file, keys.trusted())


def test_a_bundle_verifies_with_nothing_but_the_public_key(files, public_key, tmp_path):
    (path := tmp_path / "bundle.zip").write_bytes(zipped(files).getvalue())
    done = subprocess.run(
        [*MANAGE, "verify_bundle", path, "--public-key", public_key],
        env=clean_environment() | {"AC_DATA_DIR": str(tmp_path / "none")},
        capture_output=True,
        text=True,
    )
    assert "Intact: 3 message(s) under 3 seal(s), and 1 attachment" in done.stdout, done.stderr
    with pytest.raises(bundle.EvidenceError, match=r"manifest .* not trusted"):
        bundle.verify(zipped(files), ["00" * 32])


def test_a_bundle_discloses_no_other_message(files, chosen):
    lines = [json.loads(line)["message"] for line in files[layout.MESSAGES].splitlines()]
    assert [message["id"] for message in lines] == chosen
    assert b"".join(files.values()).count(b'"31840') == 3


def test_an_altered_message_is_named(files, chosen):
    first, second, third = files[layout.MESSAGES].splitlines(keepends=True)
    for lines, naming in [
        ([first, second.replace(b'"ACK"', b'"NACK-2"'), third], f"{chosen[1]} was changed"),
        ([first, second.replace(b'"ACK"', b"7"), third], f"{chosen[1]}, is malformed"),
        ([first, third], f"{chosen[1]} was removed"),
        ([first, second], f"{chosen[2]} was removed"),
        ([second, first, third], f"{chosen[0]} was removed or moved"),
        ([first, second, third, first], f"{chosen[0]} was inserted"),
    ]:
        fails(zipped(files | {layout.MESSAGES: b"".join(lines)}), f"essage {naming}")


def test_an_altered_file_is_named(files):
    report, seals = "attachments/report.pdf", files[layout.SEALS]
    fails(zipped(files | {report: b"%PDF "}), "report.pdf' was changed")
    fails(zipped(files | {"../extra": b""}), "extra' was inserted")
    fails(zipped(files | {layout.MANIFEST: files[layout.MANIFEST] + b" "}), "manifest was changed")
    fails(zipped(files | {layout.SEALS: seals.replace(b":5,", b":6,", 1)}), "Seal 1 .* changed")
    del files[report]
    fails(zipped(files), "report.pdf' was removed")


def test_a_hostile_zip_is_refused(files, monkeypatch):
    fails(BytesIO(b"no zip"), "not a readable bundle")
    fails(zipped({"other": b""}), "not a bundle")
    fails(zipped(files, ZIP_BZIP2), "oddly compressed")
    fails(zipped({str(n): b"" for n in range(1001)}), "more than 1,000 files")
    fails(zipped({f"{n:060000}": b"" for n in range(40)}), "directory is larger")
    fails(zipped(files | {layout.MANIFEST: b"[" * 100_000}), "not a readable bundle")
    fails(zipped(files | {layout.MANIFEST: b"[]," * 500_000}), "manifest is larger")
    monkeypatch.setattr(layout, "MAX_OCTETS", 100_000)
    fails(zipped(files | {layout.README: bytes(100_000)}), "unpacks to more")


def test_a_damaged_zip_is_refused_or_says_the_same(files):
    whole, trusted = zipped(files).getvalue(), keys.trusted()
    honest = bundle.verify(BytesIO(whole), trusted)

    @settings(max_examples=200, suppress_health_check=list(HealthCheck))
    @given(st.integers(0, len(whole) - 1), st.binary(max_size=4))
    def check(place, damage):
        damaged = whole[:place] + damage + whole[place + (len(damage) or 1) :]
        try:
            verified = bundle.verify(BytesIO(damaged), trusted)
        except bundle.EvidenceError:
            return
        assert verified == honest

    check()


def test_what_cannot_be_proved_is_not_bundled(ids):
    tamper("UPDATE confirmations_message SET peer = '' WHERE id = %s", ids[0])
    tamper(FORGE, ids[7] - 1)
    for pk, naming in [(ids[0], "changed"), (ids[7] - 1, "inserted"), (ids[-1] + 9, "no message")]:
        with pytest.raises(bundle.EvidenceError, match=naming):
            bundle.write(BytesIO(), [pk])
    with pytest.raises(bundle.EvidenceError, match="not a name"):
        bundle.write(BytesIO(), [ids[1]], {"../report.pdf": b""})
