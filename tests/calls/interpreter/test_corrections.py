import pytest

from acknowledgement_centre.calls import call_ids, corrections
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Call, Confirmation, Correction
from acknowledgement_centre.confirmations.models import Message
from tests.calls.interpreter.evidence import deliver, derived, heard

pytestmark = pytest.mark.django_db


def of(msisdn):
    return Confirmation.objects.get(msisdn=msisdn)


@pytest.fixture(autouse=True)
def _two_calls(db):
    deliver(heard("1", 0, 30), heard("2", 0, 30), heard("3", 9000, 9030))


def test_a_move_holds_through_later_evidence_and_a_rebuild_and_can_be_undone():
    evidence, before = list(Message.objects.values()), derived()
    corrections.move(of("2").id, of("3").call_id, "Its clock stood still", "ann")
    assert of("2").call_id == of("3").call_id
    assert list(Message.objects.values()) == evidence
    corrections.undo(of("2").id, "It did not", "ann")
    assert derived() == before
    corrections.move(of("2").id, of("3").call_id, "It did", "ann")
    deliver(heard("2", 0, 30, wait=25))
    rebuild()
    assert (of("2").call_id, of("2").attempt_count) == (of("3").call_id, 2)


def test_both_calls_keep_their_addresses_when_a_first_confirmation_moves():
    first, second = of("1").call_id, of("3").call_id
    corrections.move(of("1").id, second, "The recorder says so", "ann")
    assert (of("2").call_id, of("1").call_id) == (first, second)
    assert Call.objects.once_known_as(first).get().id == first
    assert call_ids.calls_of([first]) == {first: first}
    assert call_ids.anchors_of([second]) == {second: second}


def test_the_address_of_an_emptied_call_leads_to_where_its_confirmation_went():
    emptied = of("3").call_id
    corrections.move(of("3").id, of("1").call_id, "It lost power", "ann")
    assert Call.objects.once_known_as(emptied).get() == Call.objects.get()


def test_a_refusal_says_why_and_changes_nothing():
    deliver(heard("4", 0, 30, gc_ref="54321299"), heard("5", 700_000, 700_030))
    for target, reason, words in [
        (of("4").call_id, "Why", "another area"),
        (of("5").call_id, "Why", "more than 7 days"),
        (of("1").call_id, "Why", "already"),
        (0, "Why", "no call 0"),
        (of("3").call_id, " ", "Give a reason"),
    ]:
        with pytest.raises(corrections.Refused, match=words):
            corrections.move(of("1").id, target, reason, "ann")
    with pytest.raises(corrections.Refused, match="nothing to undo"):
        corrections.undo(of("1").id, "Why", "ann")
    assert not Correction.objects.exists()
