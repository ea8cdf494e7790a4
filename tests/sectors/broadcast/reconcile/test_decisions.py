import json
import random

import pytest

from sectors.broadcast.reconcile import decisions, transitions
from sectors.broadcast.reconcile.cell_state import ASK, WRITE, CellState
from sectors.broadcast.wire.cbsp import Cause
from tests.sectors.broadcast.reconcile.model import CELL, World, ours, put

A, B, C = "120000000", "300000000", "000000000"


def settled(**options):
    return World(**options).want(A).run()


@pytest.mark.parametrize("seed", range(150))
def test_no_run_of_faults_leaves_two_pages_or_a_false_confirmation(seed):
    dice, world, backups = random.Random(seed), World(), [CellState()]
    put(world.cells, CELL, "900000000", 0x10, period=20, message_id=50)
    for _ in range(150):
        event = dice.choices(
            ["turn", "lose", "want", "wait", "restart", "crash", "restore", "refuse"],
            [30, 8, 8, 8, 1, 2, 2, 3],
        )[0]
        if event == "turn":
            world.turn()
        elif event == "lose":
            world.turn(dice.choice(["request", "answer", "error"]))
        elif event == "want":
            world.want(dice.choice([A, B, C, None]), dice.choice([1, 5, 5, 9]))
        elif event == "wait":
            world.now += dice.choice([1, 10, 100])
        elif event == "restart":
            for held in ours(world.cells, CELL):
                del world.cell.pages[1, held.serial]
            world.known = transitions.connected(world.known)
        elif event == "crash":  # between sending and recording
            before = world.known
            world.turn()
            world.known = transitions.connected(before)
        elif event == "restore":
            world.known = transitions.connected(dice.choice(backups))
        else:
            world.cell.refusal = dice.choice([None, None, 0x06, 0x09, 0x0A])
        backups.append(world.known)
        assert CellState.from_json(json.loads(json.dumps(world.known.to_json()))) == world.known
        assert len(world.pages) <= 1
        if world.state in ("confirmed", "idle"):
            assert world.pages == [page for page in [world.known.wanted] if page]

    world.cell.refusal = None
    assert (50, 0x10) in world.cell.pages
    del world.cell.pages[50, 0x10]  # which makes room for period 1
    world.run(600)
    assert world.pages == [page for page in [world.known.wanted] if page]
    assert world.state == ("confirmed" if world.known.wanted else "idle")


def test_every_situation_has_its_steps():
    assert set(decisions.STEPS) == set(decisions.Situation)


def test_update_numbers_wrap_after_15():
    world, serials = World(), []
    for number in range(18):
        world.want([A, B][number % 2]).run()
        serials += [held.serial for held in ours(world.cells, CELL)]
    assert serials == [*range(0x10, 0x20), 0x10, 0x11]


@pytest.mark.parametrize(("lose", "writes"), [("answer", 0), ("request", 1)])
def test_an_unanswered_write_is_resolved_by_asking(lose, writes):
    world = settled().want(B)
    world.turn(lose)
    assert world.state == "unknown"
    world.taken.clear()
    world.run()
    assert [step.verb for step in world.taken] == [ASK, ASK] + [WRITE] * writes
    assert (world.pages, world.state) == ([(B, 5)], "confirmed")


def test_pages_found_on_a_cell_are_reduced_to_one_but_other_message_codes_stay():
    world = World()
    for serial in (0x13, 0x17, 0x1F, 0x23):
        put(world.cells, CELL, B, serial)
    assert world.want(A).run().pages == [(A, 5)]
    assert (1, 0x23) in world.cell.pages


def test_a_refused_replace_is_repaired_at_once():
    world = settled().want(B)
    world.cell.refusal = Cause.BSC_CAPACITY_EXCEEDED
    world.turn()
    assert (world.pages, world.state) == ([], "failed")
    world.cell.refusal = None
    assert (world.run().pages, world.state) == ([(B, 5)], "confirmed")


def test_with_no_room_for_a_shorter_period_the_right_list_goes_out_at_the_old_one():
    world = settled()
    put(world.cells, CELL, C, 0x10, message_id=50)
    assert (world.want(B, 1).run().pages, world.state) == ([(B, 5)], "failed")
    assert (world.run(200).pages, world.state) == ([(B, 5)], "failed")
    del world.cell.pages[50, 0x10]
    assert (world.run(200).pages, world.state) == ([(B, 1)], "confirmed")


def test_a_refusing_cell_is_tried_ever_more_slowly_but_for_ever():
    world = World().want(A)
    world.cell.refusal = Cause.CELL_BROADCAST_NOT_SUPPORTED
    world.run(3600)
    assert 60 <= sum(step.verb == WRITE for step in world.taken) <= 70
    assert (world.state, world.known.cause) == ("failed", 9)


def test_a_page_is_refreshed_before_its_broadcasts_run_out():
    world = settled(broadcasts=10)
    for _ in range(100):
        assert world.run(10).pages == [(A, 5)]
    assert len([step for step in world.taken if step.replaces is not None]) > 10


@pytest.mark.parametrize("broadcasts", [0xFFFF, 5])
def test_a_cell_whose_count_stands_still_is_silent_until_it_rises(broadcasts):
    world = settled(broadcasts=broadcasts).run(100)
    assert world.state == "confirmed"
    world.cell.transmitting = False
    assert world.run(130).state == "silent"
    world.cell.transmitting = True
    assert world.run(70).state == "confirmed"


def test_an_audit_restores_a_page_that_vanished():
    world = settled()
    world.cell.pages.clear()
    assert world.run(30).pages == [(A, 5)]


def test_a_failure_indication_stands_until_the_count_rises_again():
    world = settled().run(50)
    world.cell.transmitting = False
    world.known = transitions.out_of_service(world.known, 0x0A)
    assert world.run(70).state == "failed"
    assert (world.want(B).run(200).pages, world.state) == ([(B, 5)], "failed")
    world.known = transitions.retried(world.known)
    assert world.run().state == "failed"
    world.cell.transmitting = True
    assert world.run(130).state == "confirmed"
