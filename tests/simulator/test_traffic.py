from dataclasses import replace

import pytest

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.simulator.accuracy import score
from acknowledgement_centre.simulator.traffic import Model, generate

PLAIN = Model(
    gap=(60, 60),
    length=(30, 30),
    radios=(10, 10),
    **dict.fromkeys(["jitter", "partial", "declined", "retry", "late"], 0),
    **dict.fromkeys(["no_initiator", "second_initiator", "initiator_lost"], 0),
)


def test_a_seed_decides_the_traffic():
    assert generate(20, 1) == generate(20, 1) != generate(20, 2)


def test_every_report_survives_the_wire():
    assert all(uui.decode(uui.encode(sent.report)) == sent.report for sent in generate(50))


def test_estimates_are_late_by_the_transit():
    lags = [t.sighting(0).end - (90 * t.call + 30) for t in generate(50, 1, PLAIN, start=0)]
    assert (min(lags), max(lags)) == pytest.approx((1, 10), abs=0.2)


def test_the_score_counts_merged_calls_and_split_calls_as_wrong():
    traffic = generate(4, 1, PLAIN)
    assert score(traffic) == 1
    assert score([replace(sent, call=sent.call // 2) for sent in traffic]) == 0.5
    assert score([replace(sent, call=sent.confirmation // 5) for sent in traffic]) == 0.5
