"""A model BSC with a clock of its own, and the rules applied to one of its cells."""

from acknowledgement_centre.simulator.bsc.cells import Cells
from sectors.broadcast.link.round import Round
from sectors.broadcast.reconcile import decisions, rounds, transitions
from sectors.broadcast.reconcile.cell_state import CellState, Page
from sectors.broadcast.reconcile.shown_state import verdict
from sectors.broadcast.wire import cbsp, page

CELL = (1, 11171)


def carry(requests, cells, broadcasts=0xFFFF, lose=None):
    """The answers to a round. `lose` is "request", "answer" or "error"."""
    round = Round(0, requests, broadcasts)
    while messages := round.to_send():
        for message in messages:
            if lose == "error":
                round.take_error(cbsp.ErrorIndication(cause=cbsp.Cause.UNSPECIFIED_ERROR))
            elif lose != "request":
                reply = cells.answer(message)
                if not lose:
                    assert round.take(reply)
    return round.answers


def put(cells, place, digits, serial, period=5, message_id=page.MESSAGE_ID):
    """Writes a page behind the centre's back."""
    cells.answer(
        cbsp.WriteReplace(
            message_id=message_id,
            new_serial=serial,
            cells=(cbsp.CellId(*place),),
            pages=(page.encode(digits),),
            period=period,
            broadcasts=0xFFFF,
        )
    )


def ours(cells, place):
    held = cells[place].pages.items()
    return [each for (number, serial), each in held if number == 1 and serial in page.SERIALS]


class World:
    def __init__(self, broadcasts=0xFFFF):
        self.now, self.broadcasts = 1000.0, broadcasts
        self.cells = Cells([CELL], "204-21", lambda: self.now)
        self.known, self.taken = CellState(), []

    @property
    def cell(self):
        return self.cells[CELL]

    @property
    def pages(self):
        return [Page(held.sectors, held.period) for held in ours(self.cells, CELL)]

    @property
    def state(self):
        return verdict(self.known, True)[0]

    def want(self, digits, period=5):
        self.known = transitions.aimed(self.known, digits and Page(digits, period))
        return self

    def turn(self, lose=None):
        steps = decisions.steps(self.known, self.now, self.broadcasts)
        if steps:
            requests = rounds.pack({CELL: steps})
            results = rounds.unpack(requests, carry(requests, self.cells, self.broadcasts, lose))
            self.known = transitions.answered(self.known, results[CELL], self.now)
        self.taken += steps
        return steps

    def run(self, seconds=0):
        """Takes each step when it is due, as the workers do."""
        end = self.now + seconds
        for _ in range(1000):
            due = decisions.due_at(self.known, self.now, self.broadcasts)
            if due > end:
                self.now = end
                return self
            self.now = max(self.now, due)
            assert self.turn() or decisions.due_at(self.known, self.now, self.broadcasts) > self.now
        raise AssertionError("it never rests")
