"""Kamailio's `siptrace` mirrors what it relays between two SIPp processes."""

from datetime import timedelta

from django.utils import timezone

from acknowledgement_centre.calls.alarms.assessment import assess_due
from acknowledgement_centre.calls.dispatcher_legs import legs_of
from acknowledgement_centre.calls.models import Alarm, Call, CallEvent
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire import hep
from tests.calls.interpreter.evidence import deliver
from tests.confirmations.hep.peers import ABSENT, ANSWERING, GIVE_UP, TALK, railway
from tests.support import wait_for


def interpreted(link):
    wait_for(lambda: Message.objects.count() == len(link.passed))
    deliver()
    return list(Call.objects.order_by("started_at"))


def test_two_dispatchers_with_every_packet_doubled_are_one_call(mirror, tmp_path):
    with railway(tmp_path, mirror, lambda packet: 2) as (call, link):
        call(TALK, *ANSWERING)
    (found,) = interpreted(link)
    assert (found.gc_ref, found.pl_call, found.end_reported) == ("12345299", 5, True)
    legs = legs_of(found)
    assert [(leg.dispatcher, leg.ending) for leg in legs] == [(n, "released") for n in ANSWERING]
    assert all(leg.began_at < leg.answered_at < leg.ended_at for leg in legs)
    assert CallEvent.objects.get(event="start").msisdn == "31840000001"
    first = hep.decode(link.passed[0])
    assert (first.at, first.source[0]) == (found.started_at, "127.0.0.1")
    assert abs(timezone.now() - first.at) < timedelta(minutes=5)


def test_a_call_whose_byes_are_lost_runs_until_the_next_one(mirror, tmp_path):
    with railway(tmp_path, mirror, lambda packet: b" BYE\r\n" not in packet) as (call, link):
        call(TALK, ANSWERING[0])
        (found,) = interpreted(link)
        assert (found.running, legs_of(found)[0].answered) == (True, True)
        wait_for(lambda: timezone.now() - found.started_at > timedelta(seconds=2.1))
        call(TALK, ANSWERING[0])
    assert [(c.running, c.end_reported) for c in interpreted(link)] == [
        (False, False),
        (True, False),
    ]


def test_a_cancelled_call_is_an_alarm_and_has_no_reported_end(mirror, tmp_path):
    with railway(tmp_path, mirror) as (call, link):
        call(GIVE_UP, ABSENT)
    (found,) = interpreted(link)
    assert (found.running, found.end_reported) == (False, False)
    assert [(leg.answered, leg.ending) for leg in legs_of(found)] == [(False, "cancelled")]
    assess_due(found.ended_at + timedelta(seconds=6), budget=60)
    assert Alarm.objects.get().kind == "unanswered"
