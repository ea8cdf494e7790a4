from sectors.broadcast.models import State
from sectors.broadcast.reconcile import learning
from sectors.broadcast.reconcile.knowledge import ASK, DONE, WRITE, Knowledge, Outcome, Page, Step
from sectors.broadcast.reconcile.showing import verdict


def test_a_silent_cell_stays_silent_across_a_reconnection_until_its_counter_rises():
    page = Page("100000000", 5)
    known = learning.connected(Knowledge(wanted=page, silent=True))._replace(doubted=())
    known = learning.answered(known, [(Step(WRITE, 0, None, *page), Outcome(DONE))], 0)
    assert verdict(known, reachable=True)[0] == State.SILENT
    known = learning.answered(known, [(Step(ASK, 0), Outcome(DONE, sent=3))], 30)
    assert verdict(known, reachable=True)[0] == State.CONFIRMED
