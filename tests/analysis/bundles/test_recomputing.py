"""A bundle alone gives the verdicts that the call's page gives."""

import json
import subprocess
from datetime import timedelta
from unittest.mock import patch

import pytest
from django.utils import timezone

from acknowledgement_centre.analysis.recomputation import findings
from acknowledgement_centre.analysis.recomputation.derivation import as_stored
from acknowledgement_centre.calls.interpreter import storage
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.reconstruction import reconstruct
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.evidence.bundle import layout
from acknowledgement_centre.evidence.records import sealing
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator.seeding import seed
from harness.centre import MANAGE, clean_environment
from tests.analysis.bundles.inquiry import words_of
from tests.calls.reconstruction import stage
from tests.support.sealed import tamper


def as_on_the_page(files):
    calls = list(Call.objects.order_by("started_at", "id"))
    return json.loads(files[layout.FINDINGS]) == list(map(findings.of, reconstruct(calls)))


def test_every_fate_is_recomputed_with_nothing_but_the_public_key(inquiry, tmp_path, settings):
    Purpose.objects.update_or_create(defaults={"demo": True})
    seed()
    railway = stage.Stage()
    cast = stage.incident(railway)
    found, _ = railway.reconstruct()
    settings.TIME_ZONE = "Asia/Kolkata"
    inquiry.sign(files := inquiry.export())
    assert as_on_the_page(files)
    done = subprocess.run(
        [*MANAGE, "verify_bundle", inquiry.path, "--public-key", inquiry.key],
        env=clean_environment() | {"AC_DATA_DIR": str(tmp_path / "none")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert found.summary in done.stdout
    assert f"(MSISDN {cast['silent']}): No confirmation." in done.stdout
    assert cast["far"].encode() not in b"".join(files.values())


def test_a_bundle_discloses_only_the_trains_and_the_time_that_matter(scene, inquiry):
    scene.locate(train="3", ci=424242, times=[-100])
    files = inquiry.export()
    assert "2 warned, 1 no confirmation" in inquiry.verify(files)
    assert b",424242," in files[layout.PROOFS]
    scene.locate(train="3", times=[-60, -50, -40])
    scene.locate(train="3", ci=11172, times=[-45, -35])
    scene.locate(train="3", ci=11173, times=[-33, 65, 66, 67, 68, 69])
    scene.locate(train="3", ci=11174, times=[64])
    proofs = inquiry.export()[layout.PROOFS]
    assert b",424242," not in proofs
    assert b'777777"' not in proofs


def test_a_correction_and_the_other_calls_of_the_episode_count(scene, inquiry):
    scene.confirm(3104, fnr="03120000401", start=45, lasted=20, initiator=True)
    scene.confirm(3103, fnr="03120000301", start=45, lasted=20)
    first, second = Call.objects.order_by("started_at").values_list("id", flat=True)
    moved = {"confirmation": Confirmation.objects.get(msisdn="3103").id, "reason": "Log"}
    assert inquiry.analyst.post("/api/v1/corrections/", moved | {"call": first}).status_code == 201
    assert "Train 3" in inquiry.verify(inquiry.export([first]))
    assert f"Call {second}," in inquiry.verify(files := inquiry.export())
    assert as_on_the_page(files)


def test_a_silent_train_brings_the_other_call_that_it_confirmed(scene, inquiry):
    own = Call.objects.get().id
    scene.confirm(3103, fnr="03120000301", gc_ref="54321299")
    (reason,) = [t.reason for t in reconstruct([Call.objects.get(id=own)])[0].missing]
    assert "54321" in reason
    assert reason in inquiry.verify(inquiry.export([own]))


def test_a_running_call_is_judged_as_at_its_export(scene, inquiry):
    scene.report("start", 100, switch_call_id="b")
    files = inquiry.export()
    assert json.loads(files[layout.FINDINGS])[1]["running"]
    with patch("time.time", lambda: 4e9):
        assert "Recomputed 2 call(s)" in inquiry.verify(files)


def test_the_stated_settings_hold_instead_of_the_verifiers(scene, inquiry, settings):
    scene.confirm("0612345678", fnr="03120000301", erec=Erec((2,), 3, 1, True))
    settings.AC_COUNTRY_CODE, settings.AC_EREC_LAYOUT = "31", '{"joined_bit": 0}'
    rebuild()
    files = inquiry.export()
    settings.AC_COUNTRY_CODE = settings.AC_EREC_LAYOUT = ""
    assert "MSISDN 31612345678" in inquiry.verify(files)
    assert settings.AC_COUNTRY_CODE == ""


def test_a_file_with_no_call_verifies(inquiry):
    assert "Recomputed 0 call(s)" in inquiry.verify(inquiry.export([]))


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE calls_confirmation SET t_dur = 290 WHERE msisdn = '3102'",
        "DELETE FROM calls_confirmation WHERE msisdn = '3102'",
        "DELETE FROM node_fix WHERE train_number = '3'",
        "DELETE FROM trains_visit WHERE subject = 'T3'",
        "DELETE FROM numbering_change WHERE kind = 'area'",
    ],
)
def test_an_export_is_made_from_verified_records(scene, inquiry, change):
    sealing.seal_pending(close=True)
    tamper(change)
    assert "No bundle was made" in inquiry.get("bundle").json()["detail"]
    opening = words_of(inquiry.get("report").getvalue())[:200]
    assert "The records of this report are not verified." in opening


def test_a_bundles_message_is_read_as_the_interpreter_selects_it(db):
    at = timezone.now() - timedelta(microseconds=1)
    intake.store(
        intake.Arrival(at, transport, "peer", "3101", uui, raw, "ACK", "", origin=origin)
        for transport in ("http", "file", "udp")
        for uui in (None, b"\0")
        for raw in (b"", b'{"received_at":"x"}', b"long" * 3000)
        for origin in ("", "DB")
    )
    messages = list(Message.objects.order_by("id").values())
    assert list(map(as_stored, messages)) == sorted(storage.messages([m["id"] for m in messages]))


def test_what_a_report_quotes_is_verified_too(scene, inquiry):
    scene.assess(after=600)
    sealing.seal_pending()
    tamper("UPDATE calls_alarm SET acknowledged_by = 'nobody', acknowledged_at = now()")
    assert "calls_alarm" in inquiry.get("bundle").json()["detail"]
