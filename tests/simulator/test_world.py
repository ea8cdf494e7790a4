import pytest

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.mobile import Mode
from acknowledgement_centre.simulator.world import (
    FREIGHT,
    MAIN,
    Emergencies,
    Journey,
    Rehearsal,
    World,
    populate,
)

BRINKERLOO = 38_000  # metres along either route, where the lines run side by side


def play(seed, seconds):
    rehearsal = Rehearsal(populate(World(seed)))
    emergencies = Emergencies(rehearsal.world)
    for _ in range(seconds // 2):
        rehearsal.run(2, step=2)
        emergencies.step()
    return rehearsal


def stage(*journeys):
    rehearsal = Rehearsal(world := World())
    trains = [world.add(f"3184{n}", f"03120010{n}01", each) for n, each in enumerate(journeys)]
    rehearsal.run(2)
    return rehearsal, world, trains


def at_brinkerloo(route):
    return Journey.passing(route, BRINKERLOO, 0)


def test_confirmations_say_what_the_ground_truth_says():
    rehearsal = play(1, 400)
    rehearsal.run(160, step=4)
    attempts = rehearsal.confirmations + rehearsal.abroad
    calls = rehearsal.world.calls
    assert any(call.declined for call in calls)
    for call in calls:
        ours = [
            a
            for a in attempts
            if a.report.gc_ref == call.gc_ref
            and call.start - 0.1 <= a.at - a.report.t_rel / 10 <= call.end + 0.1
        ]
        assert {a.msisdn for a in ours} == call.joined | call.declined
        stays = {a.msisdn: a.report.t_dur / 10 for a in ours if a.report.t_dur}
        assert stays.keys() == call.joined
        for msisdn, part in call.parts.items():
            if part.joined:
                stay = (part.left_at or call.end) - part.joined_at
                assert stays[msisdn] == pytest.approx(stay, abs=0.11)


def test_a_seed_makes_the_same_calls():
    assert play(1, 60).confirmations == play(1, 60).confirmations != play(2, 60).confirmations


def test_a_restart_finds_trains_where_they_were_running_both_ways():
    running, restarted = populate(World(1, now=1000)), populate(World(2, now=1005))
    running.advance(1005)
    spots = [vehicle.spot for vehicle in running.vehicles.values()]
    assert spots == [vehicle.spot for vehicle in restarted.vehicles.values()]
    assert {spot.heading < 180 for spot in spots if spot.track.startswith("MAIN")} == {True, False}


@pytest.mark.parametrize(("backwards", "metres"), [(False, 37_400), (True, 36_600)])
def test_a_train_runs_at_line_speed(backwards, metres):
    spot = Journey.passing(MAIN, 37_000, 50, backwards=backwards).at(59)  # 160 km/h for 9 s
    assert spot[:2] == pytest.approx(railway.routes()[MAIN].at(metres)[:2])


def test_a_train_on_the_parallel_line_is_spared_unless_the_broadcast_lacks_its_sector():
    rehearsal, world, (caller, freight) = stage(*map(at_brinkerloo, (MAIN, FREIGHT)))
    call = world.raise_call(caller, 5)
    assert (call.identity, call.declined) == (4, {freight.msisdn})
    rehearsal.run(5)
    world.on_air = dict.fromkeys(world.on_air, (4,))
    world.advance(world.now + 1)
    part = world.raise_call(caller, 5).parts[freight.msisdn]
    assert (part.joined, part.mode, part.actual) == (True, Mode.STANDBY, (7,))


def test_a_train_without_radio_hears_nothing_and_one_that_lost_it_confirms_late():
    rehearsal, world, (caller, deaf, lost) = stage(*map(at_brinkerloo, [MAIN] * 3))
    deaf.has_radio = False
    call = world.raise_call(caller, 20)
    rehearsal.run(4)
    lost.has_radio = False
    rehearsal.run(100, step=5)
    assert call.parts[deaf.msisdn].heard_at is None
    assert [attempt.msisdn for attempt in rehearsal.confirmations] == [caller.msisdn]
    lost.has_radio = True
    rehearsal.run(32)
    report = rehearsal.confirmations[-1].report
    assert (report.cause, report.t_dur, report.t_rel > 950) == (0x02, 90, True)


def test_a_train_that_crosses_the_border_in_a_call_confirms_to_the_neighbour():
    rehearsal, world, (train,) = stage(Journey.passing(MAIN, 60_000, 0))
    assert not train.cell.network
    world.raise_call(train, 150, "91001")
    rehearsal.run(185, step=5)
    assert (len(rehearsal.confirmations), len(rehearsal.abroad)) == (0, 1)
    assert rehearsal.dialogues[-1].text == "##214*03120000001***EREC#"
