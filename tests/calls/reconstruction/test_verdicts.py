from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction import Verdict, reconstruct, replay_map
from acknowledgement_centre.simulator.world import FREIGHT, MAIN, YARD, Journey
from sectors.broadcast.models import Record
from sectors.node.models import Fix, Radio
from sectors.plan.models import Cell
from tests.calls.pages.radios import deliver, radio
from tests.calls.reconstruction.stage import Stage, incident, moment


def truth(call, msisdn, lost):
    part = call.parts[msisdn]
    if part.heard_at is None or msisdn in lost:
        return Verdict.NO_CONFIRMATION
    if part.declined:
        return Verdict.STALE_LIST if call.identity in part.actual else Verdict.RIGHTLY_STAYED_OUT
    if part.left_at is not None:
        return Verdict.LEFT_EARLY
    late = part.joined_at > min(call.start + 5, part.heard_at)
    return Verdict.JOINED_LATE if late else Verdict.JOINED


def test_each_staged_fault_gets_its_verdict_until_its_evidence_is_withheld(stage):
    cast = incident(stage)
    found, trains = stage.reconstruct()
    assert {name: trains[m].verdict for name, m in cast.items() if m in trains} == {
        "initiator": Verdict.JOINED,
        "joined": Verdict.JOINED,
        "plain": Verdict.JOINED,
        "spared": Verdict.RIGHTLY_STAYED_OUT,
        "hand": Verdict.LEFT_EARLY,
        "radio": Verdict.LEFT_EARLY,
        "power": Verdict.LEFT_EARLY,
        "silent": Verdict.NO_CONFIRMATION,
        "stale": Verdict.STALE_LIST,
        "late": Verdict.JOINED_LATE,
        "edge": Verdict.NOT_CALLED,
        "faulty": Verdict.WRONGLY_STAYED_OUT,
    }
    call = stage.world.calls[0]
    assert {train.msisdn for train in found.expected} == set(call.parts)
    assert found.summary == "7 warned, 1 no confirmation, 2 stayed out, 1 spared"
    assert found.trains[0].msisdn == cast["silent"]
    assert all(trains[cast[how]].left_by == how for how in ("hand", "radio", "power"))
    assert [train.msisdn for train in found.trains if train.near_edge] == [cast["edge"]]
    assert not any(train.outside for train in found.trains)
    assert "had not been delivered to it" in trains[cast["stale"]].reason
    for msisdn in call.joined - {cast["power"]}:
        joined = trains[msisdn].joined_at
        assert joined.earliest <= moment(call.parts[msisdn].joined_at) <= joined.latest
    assert trains[cast["power"]].left_at.earliest is None

    Fix.objects.all().delete()
    Radio.objects.update(located_at=None)
    found, trains = stage.reconstruct()
    assert not found.expected_known
    assert cast["silent"] not in trains
    assert trains[cast["stale"]].verdict == trains[cast["spared"]].verdict == Verdict.UNKNOWN
    assert trains[cast["hand"]].verdict == Verdict.LEFT_EARLY


@pytest.mark.parametrize("seed", range(3))
def test_no_verdict_contradicts_the_ground_truth(stage, seed):
    stage = Stage(seed)
    world, chance = stage.world, stage.world.random
    caller = stage.train(1, MAIN, 38_000)
    for number in range(2, 22):
        route, metres = chance.choice([MAIN, FREIGHT]), chance.uniform(26_000, 49_000)
        stage.train(number, route, metres, backwards=chance.random() < 0.5)
    stage.run(2)
    others = list(world.vehicles.values())[1:]
    for vehicle in chance.sample(others, 5):
        vehicle.takes_updates = False
    stage.lost = {vehicle.msisdn for vehicle in chance.sample(others, 4)}
    stage.run(38)
    call = world.raise_call(caller, 40, area="10104")
    stage.run(60)
    found, trains = stage.reconstruct()
    assert {train.msisdn for train in found.expected} <= set(call.parts) <= set(trains)
    decided = {m: trains[m].verdict for m in call.parts if trains[m].verdict != Verdict.UNKNOWN}
    assert decided == {msisdn: truth(call, msisdn, stage.lost) for msisdn in decided}
    assert len(decided) >= 0.8 * len(call.parts)


def test_without_the_initiator_nobody_is_said_to_have_stayed_out_rightly(stage):
    caller, spared = stage.train(1, MAIN, 38_000), stage.train(2, FREIGHT, 38_000)
    stage.train(3, MAIN, 39_000)
    stage.lost = {caller.msisdn}
    stage.run(20)
    stage.world.raise_call(caller, 20)
    stage.run(40)
    assert stage.reconstruct()[1][spared.msisdn].verdict == Verdict.UNKNOWN


def test_a_train_that_crossed_the_border_is_said_to_confirm_to_the_neighbour(stage):
    caller, crossing = stage.train(1, MAIN, 60_000, halt=True), stage.train(2, MAIN, 61_000)
    stage.run(20)
    stage.world.raise_call(caller, 50, area="91001")
    stage.run(70)
    train = stage.reconstruct()[1][crossing.msisdn]
    assert train.verdict == Verdict.NO_CONFIRMATION
    assert "crossed the border during the call" in train.reason

    stage.arrivals = [arrival._replace(origin="Germany") for arrival in stage.abroad]
    found, trains = stage.reconstruct()
    assert found.summary == "2 warned"
    assert trains[crossing.msisdn].origins == ["Germany"]


def test_a_shunting_call_expects_shunters_and_names_the_trains_that_were_there(stage, client_as):
    world = stage.world
    shunter = world.add("3184901", "0316203105001", Journey.passing(YARD, 500, world.now))
    train = stage.train(2, FREIGHT, 61_000, halt=True)
    stage.run(20)
    world.raise_call(shunter, 20)
    stage.run(40)
    found, trains = stage.reconstruct()
    assert found.summary == "1 warned"
    assert (trains[train.msisdn].other_kind, trains[train.msisdn].expected) == (True, False)
    page = client_as("dispatcher").get(f"/calls/{found.call.id}/").text
    assert "1 train was in the area, but this was not a train emergency call" in page


def test_a_wrong_broadcast_is_named_as_the_cause_of_a_stale_list(stage):
    caller = stage.train(1, MAIN, 38_000, halt=True)
    misled = stage.train(2, MAIN, 32_500, halt=True)
    stage.world.on_air = {(101, 1008): (3,)}
    cell = Cell.objects.get(lac=101, ci=1008).id
    Cell.objects.filter(id=cell).update(controller=None)  # no link runs here to vouch for it
    sent = {"state": "confirmed", "confirmed": "300000000"}
    Record.objects.create(at=moment(stage.world.now), cell_id=cell, lac=101, ci=1008, **sent)
    stage.run(20)
    stage.world.raise_call(caller, 20, area="10104")
    stage.run(40)
    found, trains = stage.reconstruct()
    assert trains[misled.msisdn].verdict == Verdict.STALE_LIST
    assert "Cell 101-1008 broadcast sector 3" in trains[misled.msisdn].reason
    (frame,) = replay_map.draw(found)["broadcasts"]
    assert {key: each for key, each in frame["cells"].items() if each is not None} == {cell: (3,)}


def test_a_confirmation_from_elsewhere_is_marked_and_not_expected(stage, api_as):
    here, far = stage.train(1, MAIN, 38_000), stage.train(2, MAIN, 5_000)
    stage.run(60)
    at = moment(stage.world.now) - timedelta(seconds=40)
    deliver(api_as("gateway"), *(radio(v.msisdn, "10104299", at=at) for v in (here, far)))
    found, trains = stage.reconstruct()
    assert (trains[far.msisdn].outside, trains[here.msisdn].outside) == (True, False)
    assert [train.msisdn for train in found.expected] == [here.msisdn]


def test_a_train_whose_positions_stopped_long_before_is_unknown(stage):
    caller, dark = (stage.train(n, MAIN, 38_000, halt=True) for n in (1, 2))
    stage.run(10)
    dark.is_located = dark.has_radio = False
    stage.run(240)
    stage.world.raise_call(caller, 20)
    stage.run(40)
    train = stage.reconstruct()[1][dark.msisdn]
    assert (train.verdict, train.expected) == (Verdict.UNKNOWN, False)


def test_many_calls_take_few_queries_when_nobody_was_ever_located(api_as):
    deliver(api_as("gateway"), *(radio(n, f"{10000 + n}299") for n in range(50)))
    calls = list(Call.objects.all())
    with CaptureQueriesContext(connection) as queries:
        found = reconstruct(calls)
    assert [len(each.trains) for each in found] == [1] * 50
    assert len(queries) <= 8


def test_a_call_to_staff_does_not_deny_knowing_the_trains_that_were_there(stage):
    stage.train(1, MAIN, 38_000, halt=True)
    stage.run(50)
    at = moment(stage.world.now - 30).isoformat()
    start = {"event": "start", "gc_ref": "10104569", "at": at}
    stage.arrivals += call_events.arrivals_from(start, "switch", moment(stage.world.now))
    found, _ = stage.reconstruct()
    assert found.summary == "It is not known who should have heard this call"
