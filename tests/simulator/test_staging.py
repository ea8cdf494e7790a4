from datetime import timedelta
from random import Random

import pytest
from django.utils import timezone

from acknowledgement_centre.calls.call_events import arrivals_from
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.reconstruction import reconstruct
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator import seeding
from acknowledgement_centre.simulator.staging.storing import stage_once, store_history
from acknowledgement_centre.simulator.staging.unfinished_calls import end_running_calls
from acknowledgement_centre.simulator.world.switch import report
from tests.calls.interpreter.evidence import deliver

pytestmark = pytest.mark.django_db


def test_real_data_gets_no_staged_case():
    Purpose.objects.create(demo=False)
    assert not stage_once()
    assert not Message.objects.exists()


def test_each_case_is_staged_once_and_reconstructs_as_it_was_played():
    Purpose.objects.create(demo=True)
    assert seeding.seed()
    assert (stage_once(), stage_once()) == (True, False)
    deliver()
    calls = reconstruct(list(Call.objects.all()))
    verdicts = {
        each.call.gc_ref: {int(train.msisdn[-4:]): train.verdict.value for train in each.trains}
        for each in calls
    }
    assert verdicts == {
        "10201569": {8101: "not_called", 8102: "not_called"},
        "10102299": {8201: "joined", 8202: "joined", 8203: "no_confirmation"},
        "10301299": {8301: "joined", 8302: "joined", 8303: "not_called"},
        "10104299": {
            8401: "joined",
            8402: "joined",
            8403: "left_early",
            8404: "rightly_stayed_out",
        },
        "10101299": {8501: "joined", 8502: "joined", 8503: "joined"},
        "91001299": {8601: "joined", 8602: "joined", 8603: "joined"},
    }
    assert len(calls) == 6
    silent = next(t for each in calls for t in each.trains if t.msisdn.endswith("8203"))
    assert silent.reason.endswith("Nothing recorded shows whether it heard the call.")
    assert Confirmation.objects.exclude(origin="").get().msisdn.endswith("8603")
    assert Message.objects.latest("received_at").received_at < timezone.now()


def test_the_opening_history_was_confirmed_in_good_time():
    store_history(Random(1))
    deliver()
    assert Call.objects.count() == 7
    for confirmation in Confirmation.objects.all():
        assert confirmation.received_at - confirmation.ended_at < timedelta(minutes=5)
        assert confirmation.received_at < timezone.now() - timedelta(minutes=25)


def test_a_restart_ends_the_simulated_calls_that_were_cut_off_and_no_others():
    now = timezone.now()
    starts = [
        report("start", gc_ref, now.timestamp() - 120, switch_call_id=name)
        for gc_ref, name in [("10101299", "simulated-1"), ("10102299", "by-hand")]
    ]
    intake.store(arrivals_from(starts, "switch", now))
    deliver()
    end_running_calls()
    deliver()
    ended, other = Call.objects.order_by("gc_ref")
    assert (ended.running, ended.end_reported, other.running) == (False, True, True)
    assert round((ended.ended_at - ended.started_at).total_seconds()) == 35
