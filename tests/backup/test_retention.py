"""Old positions go by whole periods, and an archive comes back for an inquiry."""

from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

from acknowledgement_centre.backup import retention, tasks
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.chain import sealing as message_sealing
from acknowledgement_centre.evidence.records import sealing
from acknowledgement_centre.evidence.records.proving import prove
from acknowledgement_centre.evidence.wire import proofs
from acknowledgement_centre.evidence.wire.questions import Question
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from sectors.node.models import Fix
from sectors.trains.models import Visit
from tests.support.sealed import locate, run, tamper

AT, RADIO = datetime(2026, 3, 3, 14, 2, 7, tzinfo=UTC), "31840000001"
HOURS = (-30, -2.9, 0.4, 30)  # from the call; each position is a period of its own


@pytest.fixture
def ids(api_as):
    fields = {"role": "receiver", "t_dur": 300, "t_rel": 50, "pl_call": 5, "cause": 0}
    fields |= {"msisdn": RADIO, "gc_ref": "12345299", "received_at": AT.isoformat()}
    api_as("gateway").post("/api/v1/confirmations/", fields)
    interpret_pending()
    message_sealing.seal_pending()
    found = []
    for hours in HOURS:
        found.append(locate(RADIO, AT + timedelta(hours=hours)))
        sealing.seal_pending(close=True)
    return found


def left():
    return list(Fix.objects.order_by("id").values_list("id", flat=True))


def expire():
    return retention.remove_expired(30, now=timezone.now() + timedelta(days=31))


def proven(hours):
    question = Question({f"R{RADIO}": (AT - timedelta(hours=hours), AT + timedelta(hours=1))})
    return proofs.check(prove({}, question), keys.trusted())


def test_nothing_goes_until_a_retention_is_set_and_has_passed(ids, settings):
    tasks.remove_old_positions()
    settings.AC_POSITION_RETENTION_DAYS = 1
    tasks.remove_old_positions()
    assert left() == ids


def test_the_positions_around_a_call_stay_and_can_still_be_proved(ids):
    assert (expire().periods, expire().periods) == (2, 0)

    assert (left(), Visit.objects.count()) == (ids[1:3], 2)
    assert "Removed after their retention: 2 " in run("verify_evidence")
    assert (len(proven(3).positions[f"R{RADIO}"]), proven(3).removed) == (2, [])
    ((first, last),) = proven(31).removed
    assert first <= AT - timedelta(hours=30) < last


def test_a_visit_stays_while_another_period_has_a_position_for_it(ids):
    locate(RADIO, AT + timedelta(hours=30))
    expire()
    assert Visit.objects.count() == 3
    assert "Records intact" in run("verify_evidence")


def test_a_removal_counts_only_under_its_own_signed_record(ids):
    expire()
    tamper("DELETE FROM node_fix WHERE id = %s", ids[1])
    tamper(
        "INSERT INTO evidence_positionremoval "
        "SELECT 2, statement, signature FROM evidence_positionremoval LIMIT 1"
    )
    with pytest.raises(CommandError, match="removal of period 2 is not about that period"):
        run("verify_evidence")


def test_retention_does_not_cover_up_tampering(ids):
    tamper("UPDATE node_fix SET speed = 1 WHERE id = %s", ids[0])
    assert "was changed" in expire().faults[0]
    assert left() == ids[:3]

    tamper("DELETE FROM calls_call")
    with pytest.raises(EvidenceError, match="follows from no message"):
        expire()
    assert left() == ids[:3]


def test_an_archived_call_comes_back_with_its_positions_and_can_go_again(ids, tmp_path):
    calls = list(Call.objects.values())
    for _ in range(2):
        run("archive", "--before", "2999-01-01", "--remove", tmp_path)
        expire()
        assert not Message.objects.exists() and left() == ids[1:3]
        assert "Archived and removed: 1 " in run("verify_evidence")

        assert "Loaded and verified 1 message(s)" in run("load_archive", tmp_path)
        interpret_pending()
        assert list(Call.objects.values()) == calls
        assert "Archived and removed" not in run("verify_evidence")
    assert "nothing to load" in run("load_archive", tmp_path)
    tamper("DELETE FROM confirmations_message")
    with pytest.raises(CommandError, match="was removed"):
        run("verify_evidence")


def test_a_folder_without_an_archive_loads_nothing(ids, tmp_path):
    with pytest.raises(CommandError, match=r"holds no archive\. Nothing was loaded"):
        run("load_archive", tmp_path)
