"""A simulated BSC, which speaks CBSP over TCP from a thread of its own.

with SimulatedBsc([(1, 11171)], address="127.0.1.1", centre=("127.0.0.1", 48049)) as bsc:
    bsc.on_air()  # {(1, 11171): ["120000000"]}
"""

import socket
import threading
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from typing import Self

from acknowledgement_centre.simulator.bsc.cells import Cells, Held, Key
from sectors.broadcast.wire import cbsp
from sectors.broadcast.wire.cbsp import Cause

_REMEMBERED = 10_000  # requests
_CONNECT_TIMEOUT = 2
_LISTEN_POLL = 0.1


class SimulatedBsc:
    """Dials `centre` from `address`; with no centre, listens on `address` and `port`.

    With a `spare`, it dials the two in turn.
    `speed` makes its broadcast counters run faster than the clock.
    """

    def __init__(
        self,
        cells: Iterable[Key],
        *,
        address: str = "127.0.0.1",
        centre: tuple[str, int] | None = None,
        spare: tuple[str, int] | None = None,
        port: int = 0,
        network: str = "204-21",
        period_format: str = "plain",
        speed: float = 1,
        redial: float = 0.2,
    ) -> None:
        self.address, self.port = address, port
        self.requests: deque[cbsp.Message] = deque(maxlen=_REMEMBERED)  # but no keep-alives
        self.connections = 0
        self.silent = False  # set it, and requests are read but neither done nor answered
        self._centre, self._format, self._redial = centre, period_format, redial
        self._spare = spare
        self._skipped = 0.0
        self._cells = Cells(cells, network, lambda: time.monotonic() * speed + self._skipped)
        self._drops: list[type[cbsp.Message]] = []
        self._lock, self._stopping = threading.RLock(), threading.Event()
        self._link: socket.socket | None = None
        self._thread: threading.Thread | None = None

    def start(self) -> Self:
        listener = None
        if self._centre is None:
            listener = socket.create_server((self.address, self.port))
            listener.settimeout(_LISTEN_POLL)
            self.port = listener.getsockname()[1]
        self._stopping.clear()
        self._thread = threading.Thread(target=self._run, args=[listener], daemon=True)
        self._thread.start()
        return self

    def stop(self) -> None:
        """Stops the BSC, which loses its pages. It can be started again."""
        self._stopping.set()
        self.disconnect()
        if self._thread:
            self._thread.join()
        self._forget()

    __enter__ = start

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        return bool(self._thread and self._thread.is_alive())

    @property
    def connected(self) -> bool:
        return self._link is not None

    def pages(self, cell: Key) -> list[Held]:
        """What the cell holds, whether or not its transmitter is up."""
        with self._lock:
            return [copy(held) for held in self._cells[cell].pages.values()]

    def on_air(self) -> dict[Key, list[str]]:
        """The sector lists of each cell that sends any."""
        with self._lock:
            return {
                key: [held.sectors for held in cell.pages.values()]
                for key in self._cells.all()
                if (cell := self._cells[key]).transmitting and cell.pages
            }

    def advance(self, seconds: float) -> None:
        """Counts the broadcasts of so many seconds at once."""
        with self._lock:
            self._skipped += seconds

    def refuse(self, cell: Key, cause: int | None = Cause.CELL_BROADCAST_NOT_SUPPORTED) -> None:
        """The cell refuses every page from now on. None ends that."""
        with self._lock:
            self._cells[cell].refusal = cause

    def drop_answer(self, kind: type[cbsp.Message] = cbsp.WriteReplace) -> None:
        """The next request of this kind is done, and not answered."""
        with self._lock:
            self._drops.append(kind)

    def transmitter(self, cell: Key, *, up: bool, tell: bool = True) -> None:
        """With `tell`, the centre gets a FAILURE or a RESTART for the cell."""
        named = (cbsp.CellId(*cell),)
        refusal = cbsp.Refusal(named[0], Cause.CELL_BROADCAST_NOT_OPERATIONAL)
        with self._lock:
            self._cells[cell].transmitting = up
            if tell and up:
                self.send(cbsp.Restart(cells=named, data_lost=False))
            elif tell:
                self.send(cbsp.Failure(failures=(refusal,)))

    def restart(self) -> None:
        """Loses the connection and every page."""
        with self._lock:
            self.disconnect()
            self._forget()

    def disconnect(self) -> None:
        """Loses the connection, and keeps its pages."""
        if link := self._link:
            self._link = None
            with suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)

    def send(self, message: cbsp.Message | bytes) -> None:
        octets = message if isinstance(message, bytes) else cbsp.encode(message, self._format)
        with self._lock, suppress(OSError):
            if link := self._link:
                link.sendall(octets)

    def _forget(self) -> None:
        with self._lock:
            self._cells.answer(cbsp.Reset(cells=(cbsp.ALL_CELLS,)))

    def _run(self, listener: socket.socket | None) -> None:
        while not self._stopping.is_set():
            with suppress(OSError, cbsp.BrokenStream), self._connect(listener) as link:
                self._serve(link)
            self._link = None
            if not listener:
                self._stopping.wait(self._redial)
        if listener:
            listener.close()

    def _connect(self, listener: socket.socket | None) -> socket.socket:
        if listener:
            return listener.accept()[0]
        assert self._centre
        centre = self._centre
        if self._spare:
            self._centre, self._spare = self._spare, centre
        return socket.create_connection(centre, _CONNECT_TIMEOUT, (self.address, 0))

    def _serve(self, link: socket.socket) -> None:
        link.settimeout(None)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        with self._lock:
            self._link = link
            self.connections += 1
            self.send(cbsp.Restart(cells=(cbsp.ALL_CELLS,)))  # "data lost", even if it is not
        framer = cbsp.Framer()
        while not self._stopping.is_set() and (octets := link.recv(2**16)):
            for frame in framer.feed(octets):
                with self._lock, suppress(cbsp.Malformed):
                    if self._link is not link:
                        return
                    self._handle(cbsp.decode(frame, self._format))

    def _handle(self, request: cbsp.Message) -> None:
        if not isinstance(request, cbsp.KeepAlive):
            self.requests.append(request)
        if self.silent:
            return
        answer = self._cells.answer(request)
        if type(request) in self._drops:
            self._drops.remove(type(request))
        elif answer:
            self.send(answer)
