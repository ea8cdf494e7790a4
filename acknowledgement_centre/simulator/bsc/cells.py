"""The cells of a simulated BSC, which answer as those of osmo-bsc 1.9 do. No I/O."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from sectors.broadcast.wire import cbsp, page
from sectors.broadcast.wire.cbsp import Cause, CellId, Count, Refusal

Key = tuple[int, int]  # LAC and CI
_MOST_COUNTED = 0xFFFF
_ANSWERS: dict[type[cbsp.Message], tuple[Callable[..., cbsp.Answer], ...]] = {
    cbsp.WriteReplace: (cbsp.WriteReplaceComplete, cbsp.WriteReplaceFailure),
    cbsp.Kill: (cbsp.KillComplete, cbsp.KillFailure),
    cbsp.StatusQuery: (cbsp.StatusQueryComplete, cbsp.StatusQueryFailure),
    cbsp.Reset: (cbsp.ResetComplete, cbsp.ResetFailure),
}
_Request = cbsp.WriteReplace | cbsp.Kill | cbsp.StatusQuery | cbsp.Reset


@dataclass
class Held:
    """A page that a cell holds."""

    request: cbsp.WriteReplace
    turns: float = 0  # repetition periods that the transmitter has been up for

    @property
    def serial(self) -> int:
        return self.request.new_serial

    @property
    def period(self) -> int:
        return self.request.period

    @property
    def sectors(self) -> str:
        return page.decode(self.request.pages[0])

    @property
    def sent(self) -> int:
        return int(self.turns)


@dataclass
class _Cell:
    pages: dict[tuple[int, int], Held] = field(default_factory=dict)  # by identifier and serial
    transmitting: bool = True
    refusal: int | None = None
    aged_at: float = 0


class _Refused(Exception):
    pass


class Cells:
    def __init__(self, keys: Iterable[Key], network: str, clock: Callable[[], float]) -> None:
        self._cells = {key: _Cell() for key in keys}
        self._network, self._clock = network, clock

    def __getitem__(self, key: Key) -> _Cell:
        """The cell, with its counters brought up to date."""
        cell, now = self._cells[key], self._clock()
        elapsed, cell.aged_at = now - cell.aged_at, now
        for name, held in list(cell.pages.items()) if cell.transmitting else ():
            held.turns += elapsed / (held.period * page.PERIOD_SECONDS)
            if held.sent >= max(held.request.broadcasts, 1):  # 0 is once, not for ever
                del cell.pages[name]
        return cell

    def all(self) -> list[Key]:
        return list(self._cells)

    def name(self, key: Key) -> CellId:
        return CellId(*key, self._network)

    def answer(self, request: cbsp.Message) -> cbsp.Message | None:
        if isinstance(request, cbsp.KeepAlive):
            return cbsp.KeepAliveComplete()
        if not isinstance(request, _Request):
            return None
        done, counts, failures = [], [], []
        for asked in request.cells:
            if not (keys := self._matching(asked)):
                failures.append(Refusal(asked, Cause.PARAMETER_NOT_RECOGNISED))
            for key in keys:
                try:
                    sent = self._apply(request, self[key])
                except _Refused as refused:
                    failures.append(Refusal(self.name(key), refused.args[0]))
                    continue
                if isinstance(request, cbsp.WriteReplace | cbsp.Reset):
                    done.append(self.name(key))
                if sent is not None:
                    overflowed = int(sent > _MOST_COUNTED)
                    counts.append(Count(self.name(key), min(sent, _MOST_COUNTED), overflowed))
        if isinstance(request, cbsp.Reset) and request.cells == (cbsp.ALL_CELLS,):
            done = [cbsp.ALL_CELLS]
        names = ("message_id", "new_serial", "old_serial", "channel")
        echoed: dict[str, Any] = {n: getattr(request, n) for n in names if hasattr(request, n)}
        return _ANSWERS[type(request)][bool(failures)](
            cells=tuple(done), counts=tuple(counts), failures=tuple(failures), **echoed
        )

    def _matching(self, asked: CellId) -> list[Key]:
        if asked.network not in (None, self._network):
            return []
        if asked.lac is None or asked.ci is None:
            return [key for key in self._cells if asked.covers(*key)]
        return [(asked.lac, asked.ci)] if (asked.lac, asked.ci) in self._cells else []

    def _apply(self, request: _Request, cell: _Cell) -> int | None:
        """Returns how often the page that the request calls old was sent."""
        if isinstance(request, cbsp.Reset):
            cell.pages.clear()
            return None
        if isinstance(request, cbsp.WriteReplace):
            return self._write(request, cell)
        old = _old(request.message_id, request.old_serial, cell)
        if isinstance(request, cbsp.Kill):
            del cell.pages[request.message_id, request.old_serial]
        return old.sent

    def _write(self, request: cbsp.WriteReplace, cell: _Cell) -> int | None:
        if cell.refusal == Cause.CELL_BROADCAST_NOT_SUPPORTED and not cell.pages:
            raise _Refused(cell.refusal)
        if (request.message_id, request.new_serial) in cell.pages:
            raise _Refused(Cause.MESSAGE_REFERENCE_ALREADY_USED)
        sent = None
        if request.old_serial is not None:  # it goes even if the new page is refused
            sent = _old(request.message_id, request.old_serial, cell).sent
            del cell.pages[request.message_id, request.old_serial]
        if cell.refusal is not None:
            raise _Refused(cell.refusal)
        if not request.period:
            raise _Refused(Cause.PARAMETER_VALUE_INVALID)
        requests = [request, *(held.request for held in cell.pages.values())]
        if sum(len(each.pages) / each.period for each in requests) > 1:
            raise _Refused(Cause.BSC_CAPACITY_EXCEEDED)
        cell.pages[request.message_id, request.new_serial] = Held(request)
        return sent


def _old(message_id: int, serial: int, cell: _Cell) -> Held:
    if (message_id, serial) not in cell.pages:
        raise _Refused(Cause.MESSAGE_REFERENCE_NOT_IDENTIFIED)
    return cell.pages[message_id, serial]
