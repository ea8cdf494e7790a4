"""Proofs of rows, and of all the positions of a subject or a place."""

import json
from copy import deepcopy
from datetime import UTC, datetime, timedelta

import pytest

from acknowledgement_centre.calls.models import Note
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.records import sealing
from acknowledgement_centre.evidence.records.proving import prove
from acknowledgement_centre.evidence.wire import proofs
from acknowledgement_centre.evidence.wire.questions import Places, Question
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.node.models import Fix
from tests.support.sealed import locate, run, tamper

pytestmark = pytest.mark.django_db
AT = datetime(2026, 3, 3, 14, 2, tzinfo=UTC)
SLOT = int(AT.timestamp()) // 600
MINUTE = timedelta(minutes=1)
NEAR, FAR = "31840000001", "31849999999"
ASKED = Question(
    {f"R{NEAR}": (AT, AT + 2 * MINUTE), "T404": (AT, AT + MINUTE)},
    [Places("G60405098", "G60405102", SLOT, SLOT), Places("P7", "P7", SLOT, SLOT)],
)


def checked(proof):
    return proofs.check(json.loads(json.dumps(proof)), keys.trusted())


@pytest.fixture
def located():
    locate(FAR, AT, lat=52.01, lon=5.17)
    return [locate(NEAR, AT + n * MINUTE, lat=52.01, lon=5.01, cell_id=7) for n in range(5)]


def test_a_proof_shows_what_was_asked_and_no_other_train(located):
    proof = prove({}, ASKED)

    proven = checked(proof)
    assert [row.values["id"] for row in proven.positions[f"R{NEAR}"]] == located[:3]
    assert proven.positions[f"R{NEAR}"][0].values == Fix.objects.values().get(id=located[0])
    assert proven.positions["T404"] == []
    assert proven.visits == {(SLOT, "G60405100", f"R{NEAR}"), (SLOT, "P7", f"R{NEAR}")}
    assert FAR not in json.dumps(proof)
    assert json.dumps(proof).count('"key": "') == 3  # not even the neighbouring square's key


def test_no_part_of_a_proof_can_be_dropped_or_changed(located):
    note = Note.objects.create(author="Ada", text="Seen")
    proof = prove({"calls_note": [note.id]}, ASKED)
    honest = checked(proof)

    def spoiled(node, path=()):
        children = node.items() if isinstance(node, dict) else enumerate(node)
        for key, child in children:
            yield (*path, key)
            if isinstance(child, dict | list):
                yield from spoiled(child, (*path, key))

    paths = [path for path in spoiled(proof) if path[0] in ("periods", "seals")]
    for *path, last in [path for path in paths if len(path) < 8 or "content" in path]:
        for replacement in ("00" * 32, {"empty": "00" * 32}, None):
            node = copy = deepcopy(proof)
            for key in path:
                node = node[key]
            if replacement:
                node[last] = replacement
            else:
                del node[last]
            with pytest.raises(EvidenceError):
                checked(copy)
    assert honest.rows["calls_note"][note.id].values["text"] == "Seen"
    with pytest.raises(EvidenceError, match="is not the one that record seal"):
        checked(json.loads(json.dumps(proof).replace("Seen", "Gone")))


def test_a_proof_cannot_be_passed_off_for_a_wider_question(located):
    proof = prove({}, ASKED)
    for wider in ({f"R{NEAR}": (AT, AT + 3 * MINUTE)}, {f"R{FAR}": (AT, AT)}):
        question = Question({**ASKED.subjects, **wider}, ASKED.places)
        with pytest.raises(EvidenceError):
            checked(proof | {"question": question.to_plain()})


def test_later_periods_are_skipped_unless_they_hold_a_late_position(located):
    for day in range(1, 41):
        sealing.seal_pending(close=True)
        locate(FAR, AT + timedelta(days=day))
        if day == 22:
            late = locate(NEAR, AT + MINUTE / 2)

    proof = prove({}, ASKED)

    assert sorted(proof["periods"]) == ["1", "23"]
    assert len(proof["seals"]) < 25  # of 82; with more periods it grows only with their logarithm
    assert checked(proof).positions[f"R{NEAR}"][1].values["id"] == late
    del proof["periods"]["23"]
    with pytest.raises(EvidenceError):
        checked(proof)
    assert "47 position(s)" in run("verify_evidence")


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        (f"DELETE FROM node_fix WHERE msisdn = '{NEAR}'", r"Position \d+ .* was removed"),
        ("UPDATE node_fix SET speed = 1", r"Position \d+ .* was changed"),
        ("DELETE FROM trains_visit", "The visit of .* was removed"),
        ("DELETE FROM calls_note", r"Row \d+ of calls_note was removed"),
        ("UPDATE evidence_journalentry SET at = at - interval '1 s'", "Entry .* was changed"),
    ],
)
@pytest.mark.parametrize("closed", [True, False])
def test_nothing_is_proved_from_a_row_that_differs_from_its_seal(located, closed, statement, fault):
    Note.objects.create(author="Ada", anchor=5)
    sealing.seal_pending(close=closed)
    tamper(statement)

    with pytest.raises(EvidenceError, match=fault):
        prove({}, ASKED, keys={"calls_note": ["5"]})


def test_a_spoiled_period_does_not_hold_up_later_proofs_for_long(located, monkeypatch):
    sealing.seal_pending()
    tamper("UPDATE node_fix SET speed = 1")
    monkeypatch.setattr(sealing, "_GIVE_UP", timedelta())
    sealing.seal_pending(close=True)
    locate(NEAR, later := AT + 60 * MINUTE)

    assert checked(prove({}, Question({f"R{NEAR}": (later, later)}))).positions[f"R{NEAR}"]
    with pytest.raises(EvidenceError, match="cannot be proved"):
        prove({}, ASKED)
