"""A switch whose messages are mostly unreadable is an alarm and a problem."""

from acknowledgement_centre.calls.board import system_alarms
from acknowledgement_centre.health import problems
from acknowledgement_centre.health.readings import snapshot, unreadable
from tests.calls.interpreter.evidence import deliver, heard

TITLE = "Most messages from the switch 192.0.2.7 are unreadable"


def send(good=0, bad=0, host="192.0.2.7"):
    sound = heard("31840000001", 0, 30)
    empty = sound._replace(uui=None, answer="NACK-2", fault="The INVITE has no User-to-User value.")
    arrivals = [sound] * good + [empty] * bad
    deliver(*(each._replace(peer=f"{host}:{5060 + n}") for n, each in enumerate(arrivals)))


def test_it_is_told_beside_a_healthy_switch_and_clears_when_the_switch_is_mended(db):
    send(bad=3), send(good=30, host="192.0.2.70")
    [problem] = [p for p in problems.found(snapshot.take()) if p.kind == "unreadable"]
    assert problem.summary == f"{TITLE}: 3 of its last 3."
    assert "no User-to-User value" in problem.advice
    assert TITLE in system_alarms.rendered()
    send(good=3)
    assert TITLE not in system_alarms.rendered()


def test_a_few_wrong_numbers_are_no_alarm_but_a_switch_that_breaks_is(db):
    send(bad=2)
    assert unreadable.switches() == []
    send(good=30, bad=5)
    assert unreadable.switches() == []
    send(bad=1)
    assert [(each.unreadable, each.judged) for each in unreadable.switches()] == [(6, 10)]
