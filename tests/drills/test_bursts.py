from collections import Counter

from drills import bursts
from drills.recovery import late, measure


def described(drawn):
    return [[str(timed) for timed in burst] for burst in drawn]


def test_a_seed_fixes_the_faults_and_their_number():
    drawn = described(bursts.draw(7, 100))
    assert sum(map(len, drawn)) == 100
    assert drawn == described(bursts.draw(7, 100)) != described(bursts.draw(8, 100))


def test_a_burst_can_be_replayed_without_those_before_it():
    assert described([bursts.burst(7, 3)]) == described(bursts.draw(7, 100))[2:3]


def test_no_burst_has_two_faults_of_one_server():
    for burst in bursts.draw(1, 1000):
        kinds = Counter(timed.fault.kind.partition("-")[0] for timed in burst)
        assert kinds["redis"] <= 1
        assert kinds["primary"] + kinds["read"] + kinds["promotion"] <= 1
        assert kinds["standby"] + kinds["promotion"] <= 1


def test_lasting_faults_are_both_short_and_long_and_end_together():
    lengths = []
    for burst in bursts.draw(1, 1000):
        lasting = [timed for timed in burst if timed.fault.kind != "process-killed"]
        assert all(abs(one.ends - other.ends) <= 1 for one in lasting for other in lasting)
        lengths += [timed.ends - timed.begins for timed in lasting]
    assert 1 <= min(lengths) < 2 < 20 < max(lengths) <= 22


def test_a_duty_that_never_comes_back_is_late():
    def refused():
        raise ConnectionRefusedError

    chains = [iter([("stored", lambda: True), ("sealed", refused)])]
    assert late(measure(chains, patience=0)) == "sealed never"
