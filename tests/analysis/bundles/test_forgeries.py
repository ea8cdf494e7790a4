"""Each bundle here has a validly signed manifest, so only the recomputation can refuse it."""

import json
import random
from dataclasses import replace
from datetime import timedelta
from io import BytesIO
from unittest.mock import patch

import pytest
from django.core.management.base import CommandError

from acknowledgement_centre.analysis.incidents import contents
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.analysis.recomputation import findings
from acknowledgement_centre.analysis.report import document
from acknowledgement_centre.evidence import bundle
from acknowledgement_centre.evidence.bundle import layout
from acknowledgement_centre.evidence.records import proving
from acknowledgement_centre.evidence.wire.questions import Question
from tests.analysis.bundles.inquiry import edited
from tests.support.sealed import run, tamper


@pytest.fixture
def files(scene, inquiry):
    return inquiry.export()


def refused(inquiry, files, naming):
    with pytest.raises(CommandError, match=naming) as raised:
        inquiry.verify(files)
    return raised.value.returncode


def unverified_report():
    incident = Incident.objects.get()
    return document.render(incident, contents.gather(incident), "forger")


def asking(files, change):
    """With a true proof of another question."""
    rows, located = files[layout.PROOFS].splitlines()
    question = change(Question.from_plain(json.loads(located)["question"]))
    return files | {layout.PROOFS: rows + b"\n" + json.dumps(proving.prove({}, question)).encode()}


@pytest.mark.parametrize(
    ("change", "naming"),
    [
        ("UPDATE calls_confirmation SET t_dur = 290 WHERE t_dur = 90", "Train 2"),
        ("UPDATE calls_confirmation SET t_dur = 91 WHERE t_dur = 90", r"after 9\.0 s"),
        ("DELETE FROM node_fix WHERE train_number = '3'", "1 no confirmation"),
    ],
)
def test_a_report_that_differs_fails(inquiry, files, change, naming):
    assert inquiry.verify(files | {inquiry.report: unverified_report()})
    tamper(change)
    refused(inquiry, files | {inquiry.report: unverified_report()}, f"report differs.*{naming}")


def test_no_other_file_can_pass_for_the_report(inquiry, files):
    refused(inquiry, files | {"attachments/final.pdf": b"%PDF"}, "only attachment")
    refused(inquiry, files | {inquiry.report: b"%PDF"}, "not a readable PDF")


def test_findings_that_differ_are_named(inquiry, files):
    forged = edited(files, layout.FINDINGS, lambda f: f[0]["radios"][0].update(verdict="joined"))
    refused(inquiry, forged, r"Train 3.*verdict, 'joined' is stated.* 'no_confirmation'")
    refused(inquiry, files | {layout.FINDINGS: b"[]"}, "findings differ")


def test_a_train_that_was_at_the_area_cannot_be_left_out(inquiry, files):
    unnamed = edited(files, layout.GROUNDS, lambda g: g["calls"][0]["subjects"].remove("T3"))
    refused(inquiry, unnamed, "'T3' was reported at the area")
    refused(inquiry, asking(unnamed, lambda q: replace(q, places=[])), "does not cover the place")


def test_no_position_that_the_rules_read_can_be_left_out(inquiry, files):
    def without(question):
        return replace(question, subjects={s: v for s, v in question.subjects.items() if s != "T3"})

    def shortened(question):
        since, until = question.subjects["T3"]
        span = since, until - timedelta(seconds=1)
        return replace(question, subjects={**question.subjects, "T3": span})

    for change in (without, shortened):
        refused(inquiry, asking(files, change), "leaves out positions of 'T3'")


def test_other_rules_are_named_and_confirm_only_what_ours_bear_out(inquiry, files):
    with patch.object(findings, "RULES", findings.RULES + 1):
        assert "NOT recomputed by the same rules" in inquiry.verify(files)
        assert refused(inquiry, files | {layout.FINDINGS: b"[]"}, "are not confirmed") == 3
        damaged = files[layout.PROOFS].replace(b"11171", b"11172")
        assert refused(inquiry, files | {layout.PROOFS: damaged}, "Not verified") == 1


def test_a_bundle_without_grounds_says_that_nothing_was_recomputed(db, inquiry):
    bundle.write(file := BytesIO(), [], {"report.pdf": b"%PDF"})
    inquiry.path.write_bytes(file.getvalue())
    said = run("verify_bundle", inquiry.path, "--public-key", inquiry.key)
    assert "No verdict was recomputed" in said


def test_a_bundle_cannot_make_the_verifier_read_a_file(inquiry, files, tmp_path):
    (path := tmp_path / "layout.json").write_text("{}")
    forged = edited(files, layout.GROUNDS, lambda g: g["settings"].update(AC_EREC_LAYOUT=str(path)))
    refused(inquiry, forged, "malformed")


def test_the_grounds_have_limits(inquiry, files, monkeypatch):
    refused(inquiry, files | {layout.GROUNDS: b"[" * 100_000}, "malformed")
    monkeypatch.setattr(layout, "MAX_VALUES", 10)
    refused(inquiry, files, "larger than")
    monkeypatch.setattr(layout, "MAX_GROUNDS", 10)
    refused(inquiry, files, "larger than a centre writes")


ODD = [None, True, -1, 10**30, 1e308, "", "(", "../x", "9999-12-31T23:59:59+00:00", [], [[]], {}]


def slots_of(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots_of(node[key])


def test_nonsense_in_the_grounds_never_ends_in_a_traceback(inquiry, files):
    chance = random.Random(0)
    for _ in range(40):
        name = chance.choice([layout.GROUNDS, layout.FINDINGS, layout.PROOFS])
        texts = files[name].splitlines() if name == layout.PROOFS else [files[name]]
        documents = list(map(json.loads, texts))
        node, key = chance.choice(list(slots_of(documents)))
        node[key] = chance.choice(ODD)
        try:
            said = inquiry.verify(files | {name: "\n".join(map(json.dumps, documents)).encode()})
        except CommandError:
            continue
        assert "2 warned, 1 no confirmation" in said
