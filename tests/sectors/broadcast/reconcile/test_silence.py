from sectors.broadcast.models import State
from sectors.broadcast.reconcile import transitions
from sectors.broadcast.reconcile.cell_state import (
    ASK,
    DONE,
    WRITE,
    CellState,
    Page,
    Step,
    StepResult,
)
from sectors.broadcast.reconcile.shown_state import verdict


def test_a_silent_cell_stays_silent_across_a_reconnection_until_its_counter_rises():
    page = Page("100000000", 5)
    known = transitions.connected(CellState(wanted=page, silent=True))._replace(doubted=())
    known = transitions.answered(known, [(Step(WRITE, 0, None, *page), StepResult(DONE))], 0)
    assert verdict(known, reachable=True)[0] == State.SILENT
    known = transitions.answered(known, [(Step(ASK, 0), StepResult(DONE, sent=3))], 30)
    assert verdict(known, reachable=True)[0] == State.CONFIRMED
