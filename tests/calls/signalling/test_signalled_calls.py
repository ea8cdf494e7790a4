import re
import time

import pytest

from acknowledgement_centre.calls.dispatcher_legs import legs_of
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Call, CallEvent, Unreadable
from tests.calls.interpreter.evidence import NOON, at, deliver, derived, heard
from tests.calls.interpreter.orders import in_any_order, switch, usual
from tests.calls.signalling.dialogues import Dialogue

pytestmark = pytest.mark.django_db
A, B = Dialogue("71234501"), Dialogue("71234502")
NEXT_A, NEXT_B = Dialogue("71234501", call="2"), Dialogue("71234502", call="2")
TIMES = "started_at", "ended_at", "end_reported"


def legs(*names):
    return [tuple(getattr(leg, name) for name in names) for leg in legs_of(Call.objects.get())]


def times():
    return list(Call.objects.order_by("started_at").values_list(*TIMES))


def recently():
    return round(time.time() - NOON.timestamp()) - 100


def test_several_legs_are_one_call_in_any_order_and_when_doubled():
    messages = A.whole(0, 20) + B.ring(0.5) + B.answer(6) + B.bye(30) + A.ring(0) + B.bye(30.5)
    assert in_any_order(messages, *TIMES, "pl_call") == [(at(0), at(30), True, 5)]
    assert legs("dispatcher", "began_at", "answered_at", "ended_at", "ending") == [
        ("71234501", at(0), at(2), at(20), "released"),
        ("71234502", at(0.5), at(6), at(30), "released"),
    ]
    events = CallEvent.objects.exclude(event="leg").order_by("at")
    assert list(events.values_list("event", "at", "msisdn", "fnr")) == [
        ("start", at(0), "31840000001", "03120055501"),
        ("end", at(30), "", ""),
    ]


def test_a_call_runs_until_its_last_leg_has_ended():
    now = recently()
    deliver(*A.whole(now, now + 20), *B.ring(now), *B.answer(now + 1))
    assert Call.objects.get().running
    deliver(*B.bye(now + 30))
    assert not Call.objects.get().running


@pytest.mark.parametrize(
    ("ending", "word"),
    [
        (lambda t: A.answer(t - 8) + A.bye(t, by_caller=False), "left"),
        (lambda t: A.answer(t - 8) + A.bye(t, "Reason: Q.850;cause=8"), "dropped"),
        (A.cancel, "cancelled"),
        (lambda t: A.respond(t, 486), "refused"),
    ],
)
def test_only_a_release_by_the_switch_proves_the_end_of_the_radios_call(ending, word):
    now = recently()
    deliver(*A.ring(now), *ending(now + 10))
    assert times() == [(at(now), at(now + 10), False)]
    assert Call.objects.values_list("running", "times_trusted").get() == (False, True)
    assert legs("ending") == [(word,)]
    deliver(*usual(now, now + 60))
    assert times() == [(at(now), at(now + 60), False)]
    assert Call.objects.get().confirmation_count == 2


def test_confirmations_end_a_call_whose_bye_was_lost():
    now = recently()
    deliver(*A.ring(now), *A.answer(now + 2), *usual(now, now + 30))
    assert Call.objects.values_list("running", "ended_at").get() == (False, at(now + 30))


def test_a_lost_bye_does_not_swallow_the_next_call():
    first = A.ring(0) + A.answer(1) + A.bye(9, by_caller=False) + B.ring(0) + B.answer(2)
    found = in_any_order(first + NEXT_A.whole(600, 630) + NEXT_B.whole(600.1, 630), *TIMES)
    assert found == [(at(0), at(9), False), (at(600), at(630), True)]


def test_a_call_straight_after_a_release_is_another():
    deliver(*A.whole(0, 10), *NEXT_B.whole(11, 20))
    assert times() == [(at(0), at(10), True), (at(11), at(20), True)]


def test_a_dispatcher_who_is_tried_next_is_in_the_same_call():
    deliver(*A.ring(0), *A.cancel(20), *B.whole(21, 50))
    assert times() == [(at(0), at(50), True)]


def test_a_lost_cancel_does_not_keep_a_released_call_running():
    deliver(*A.whole(0, 30), *B.ring(0))
    assert times() == [(at(0), at(30), True)]


@pytest.mark.parametrize("lost", range(6))
def test_the_loss_of_any_one_message_leaves_an_answered_and_ended_call(lost):
    messages = A.whole(0, 30)
    deliver(*messages[:lost], *messages[lost + 1 :])
    ((start, end, reported),) = times()
    assert (start <= at(0.1), at(30) <= end <= at(30.1), reported) == (True, True, True)
    assert legs("answered") == [(True,)]


def test_an_ack_shows_an_answer_that_was_not_mirrored():
    deliver(*A.ring(0), *A.ack(3))
    assert legs("answered", "answered_at") == [(True, None)]


@pytest.mark.parametrize("by_switch", [True, False])
def test_a_bye_alone_joins_the_call_that_the_radios_confirm(by_switch):
    messages = [*A.bye(29, by_caller=by_switch), *usual(0, 30)]
    assert in_any_order(messages, "started_at", "confirmation_count") == [(at(0), 2)]


def test_a_challenge_and_a_failed_branch_of_a_fork_end_no_leg():
    again = {"sequence": 2, "via": ["2"]}
    forks = [{"sequence": 2, "via": [name, "2"]} for name in "xy"]
    deliver(*A.invite(0), *A.respond(0.1, 407), *A.invite(0.2, **again))
    deliver(*A.invite(0.3, **forks[0]), *A.invite(0.3, **forks[1]), *A.respond(1, 486, **forks[0]))
    assert legs("began_at", "ended_at") == [(at(0), None)]
    deliver(*A.respond(9, 480, **forks[1]), *A.respond(9.1, 480, **again))
    assert legs("ended_at", "status") == [(at(9.1), 480)]


def test_a_fork_that_is_answered_twice_ends_with_its_second_bye():
    deliver(*A.ring(0), *A.answer(1), *A.respond(1.1, 200, to_tag="c"), *A.bye(1.2, to_tag="c"))
    assert legs("ended_at") == [(None,)]
    deliver(*A.bye(30))
    assert times() == [(at(0), at(30), True)]


def test_a_dispatcher_who_dials_the_group_is_the_initiator_only_of_a_new_call():
    desk = Dialogue("71234503", dialled=True)
    deliver(*desk.invite(5, headers=()), *desk.answer(5.5), *desk.bye(30, by_caller=False))
    assert times() == [(at(5), at(30), True)]
    assert CallEvent.objects.get(event="start").fnr == "71234503"
    deliver(*A.invite(0, headers=()), *A.answer(1), *A.bye(30))
    assert legs("dialled") == [(False,), (True,)]
    assert not CallEvent.objects.exclude(fnr="").exists()


def test_a_call_that_is_both_posted_and_mirrored_is_one():
    messages = [*switch(0, 30), *A.whole(0.4, 30.2), heard("2", 0, 30)]
    assert in_any_order(messages, *TIMES, "confirmation_count") == [(at(0), at(30), True, 1)]
    assert legs("answered") == [(True,)]


def test_a_long_call_is_the_same_in_any_order():
    messages = A.whole(0, 3000) + B.whole(0, 5000) + NEXT_A.whole(9000, 9010)
    assert [start for start, *_ in in_any_order(messages, *TIMES)] == [at(0), at(5000), at(9000)]


def test_a_changed_pattern_costs_no_confirmation_and_a_rebuild_applies_it(settings):
    deliver(*A.whole(0, 30))
    before, usual_pattern = derived(), settings.AC_HEP_GROUP_NUMBER
    settings.AC_HEP_GROUP_NUMBER = re.compile("59([0-9]{8})")
    rebuild()
    assert (Call.objects.count(), Unreadable.objects.count()) == (0, 6)
    settings.AC_HEP_GROUP_NUMBER = usual_pattern
    rebuild()
    assert derived() == before
    settings.AC_HEP_GROUP_NUMBER = re.compile("59([0-9]{8})")
    deliver(*usual(0, 30))
    assert (Call.objects.get().confirmation_count, CallEvent.objects.count()) == (2, 0)
