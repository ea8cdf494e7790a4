"""One Exchange on the wire. No I/O: messages go out, and outcomes are gathered."""

from typing import Any

from sectors.broadcast.reconcile.cell_state import ASK, DONE, KILL, LOST, REFUSED, Step, StepResult
from sectors.broadcast.reconcile.rounds import Place
from sectors.broadcast.wire import cbsp, page

WINDOW = 64  # requests that may await their answers at once


class Round:
    def __init__(self, key: int, requests: list[Any], broadcasts: int) -> None:
        self.key, self._broadcasts = key, broadcasts
        self._steps = [Step(*step) for step, _ in requests]
        self._outcomes: list[dict[Place, StepResult]] = [
            dict.fromkeys(map(tuple, places), StepResult(LOST)) for _, places in requests
        ]
        self._open: dict[int, tuple[cbsp.Message, set[Place]]] = {}
        self._next = 0

    @property
    def finished(self) -> bool:
        return not self._open and self._next == len(self._steps)

    @property
    def answers(self) -> list[list[StepResult]]:
        return [list(outcomes.values()) for outcomes in self._outcomes]

    def to_send(self) -> list[cbsp.Message]:
        messages = []
        while self._next < len(self._steps) and len(self._open) < WINDOW:
            places = self._outcomes[self._next]
            messages.append(self._message(self._steps[self._next], list(places)))
            self._open[self._next] = messages[-1], set(places)
            self._next += 1
        return messages

    def take(self, reply: cbsp.Answer) -> bool:
        """Matches an answer to a request by its page and cells. Returns whether one was waiting."""
        said = _said(reply)
        for number, (request, waiting) in self._open.items():
            if cbsp.answers(request, reply) and (outcomes := _concerning(said, waiting)):
                self._outcomes[number].update(outcomes)
                waiting.difference_update(outcomes)
                if not waiting:
                    del self._open[number]
                return True
        return False

    def take_error(self, error: cbsp.ErrorIndication) -> bool:
        """An ERROR INDICATION names no cell, so only the oldest matching request is lost."""
        for number, (request, waiting) in self._open.items():
            names = ("message_id", "new_serial", "old_serial")
            if all(getattr(error, n) in (None, getattr(request, n, None)) for n in names):
                self._outcomes[number].update(dict.fromkeys(waiting, StepResult(LOST, error.cause)))
                del self._open[number]
                return True
        return False

    def give_up(self) -> None:
        self._open.clear()
        self._next = len(self._steps)

    def _message(self, step: Step, places: list[Place]) -> cbsp.Message:
        cells, serial = tuple(cbsp.CellId(*place) for place in places), page.SERIALS[step.update]
        if step.verb == ASK:
            return cbsp.StatusQuery(old_serial=serial, cells=cells)
        if step.verb == KILL:
            return cbsp.Kill(old_serial=serial, cells=cells)
        return cbsp.WriteReplace(
            new_serial=serial,
            old_serial=None if step.replaces is None else page.SERIALS[step.replaces],
            cells=cells,
            pages=(page.encode(step.digits),),
            period=step.period,
            broadcasts=self._broadcasts,
        )


def _said(reply: cbsp.Answer) -> list[tuple[cbsp.CellId, StepResult]]:
    """Where a cell is named twice, the later entry counts."""
    return [
        *((cell, StepResult(DONE)) for cell in reply.cells),
        *((c.cell, StepResult(DONE, None, None if c.info else c.sent)) for c in reply.counts),
        *((refusal.cell, StepResult(REFUSED, refusal.cause)) for refusal in reply.failures),
    ]


def _concerning(
    said: list[tuple[cbsp.CellId, StepResult]], waiting: set[Place]
) -> dict[Place, StepResult]:
    found = {}
    for cell, outcome in said:
        if cell.lac is None or cell.ci is None:
            found.update({place: outcome for place in waiting if cell.covers(*place)})
        elif (cell.lac, cell.ci) in waiting:
            found[cell.lac, cell.ci] = outcome
    return found
