from dataclasses import replace
from random import Random

import pytest

from acknowledgement_centre.calls.correlation.grouping import correlate
from acknowledgement_centre.simulator.accuracy import MODELS, placements, score
from acknowledgement_centre.simulator.traffic import Model, generate
from tests.calls.correlation.sightings import heard

# Where one call follows another within the spread of transit; see docs/reference/correlation.md.
BEYOND_THE_TARGET = {"Calls of 5 to 10 s", "All 5 s", "All 5 s, the same radios"}


@pytest.mark.parametrize(("gap", "target"), [(10, 0.999), (5, 0.995)])
@pytest.mark.parametrize("name", sorted(MODELS.keys() - BEYOND_THE_TARGET))
def test_confirmations_land_in_the_right_call(name, gap, target):
    assert score(generate(500, 7, replace(MODELS[name], gap=(gap, gap)))) >= target


def test_few_placements_are_marked_as_doubtful_and_most_wrong_ones_are_among_them():
    model = replace(MODELS["20% partial listeners, no causes"], gap=(5, 5))
    counts = placements(generate(1000, 7, model))
    assert counts.marked < counts.total / 100
    assert counts.caught > counts.wrong / 2


def test_retries_are_counted_once():
    traffic = generate(200, 1, Model(retry=0.3))
    calls = correlate([sent.sighting(n) for n, sent in enumerate(traffic)])
    found = [{traffic[s.id].confirmation for s in a} for call in calls for a in call.confirmations]
    assert all(len(confirmation) == 1 for confirmation in found)
    assert len(found) <= 1.001 * len({sent.confirmation for sent in traffic})


def chaos(random):
    """Attempts that follow no model, on a coarse grid so that many of them tie."""
    for _ in range(random.randint(1, 40)):
        end = random.randrange(0, 120, 5)
        yield heard(
            random.choice(["", "a", "b", "c", "d", "e"]),
            end - random.choice([0, 1, 5, 5, 10, 30, 31, 700, 10**6]),
            end,
            initiator=random.random() < 0.2,
            cause=random.choice([0, 0, 1, 2, 16]),
            waited=random.choice([5, 20, 10**5]),
            trusted=random.random() < 0.9,
        )._replace(declined=random.random() < 0.1)


def without_ids(calls):
    return [(c.start, c.end, [[s[1:] for s in a] for a in c.confirmations]) for c in calls]


def test_every_attempt_lands_once_whatever_the_order_and_the_ids():
    random = Random(1)
    for _ in range(1000):
        sightings = list(chaos(random))
        calls = correlate(sightings)
        placed = [s for call in calls for attempts in call.confirmations for s in attempts]
        assert sorted(placed) == sorted(sightings)
        assert all(call.confirmations and call.start <= call.end for call in calls)
        random.shuffle(sightings)
        renumbered = [s._replace(id=n) for n, s in enumerate(sightings)]
        assert without_ids(correlate(renumbered)) == without_ids(calls)


def test_a_crowd_with_a_hundred_initiators_is_one_call():
    traffic = generate(1, 1, Model(radios=(20_000, 20_000), fleet=20_000, partial=0.2, jitter=1))
    sightings = [sent.sighting(n) for n, sent in enumerate(traffic)]
    whole = max(sightings, key=lambda s: s.t_dur)
    sightings += [whole._replace(msisdn=f"driver {n}", initiator=True) for n in range(100)]
    assert len(correlate(sightings)) == 1
