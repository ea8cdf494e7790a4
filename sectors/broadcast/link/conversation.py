"""CBSP on one connection. No I/O and no clock: octets in, octets and news out."""

from typing import Any

from sectors.broadcast.link import timers
from sectors.broadcast.link.round import Round
from sectors.broadcast.wire import cbsp

MOST_UNSENT = 2**20  # octets
MOST_NONSENSE = 20  # unreadable messages in a row
_PUBLIC_WARNINGS = 1

News = tuple[str, list[list[Any]]]  # the kind and the cells of a Notice


class Hangup(Exception):
    """The connection must be closed. The message gives the reason, for display."""


class Conversation:
    def __init__(self, period_format: str, now: float) -> None:
        self.unsent = bytearray()
        self.news: list[News] = []
        self.round: Round | None = None
        self.greeted = False  # the peer has shown that it speaks CBSP
        self._format, self._framer, self._nonsense = period_format, cbsp.Framer(), 0
        self._opened_at = self._answered_at = self._probed_at = now
        self._heard = False  # since the last KEEP-ALIVE
        self._send(cbsp.KeepAlive(seconds=timers.KEEP_ALIVE))

    def begin(self, round: Round, now: float) -> None:
        self.round, self._answered_at = round, now
        self._send(*round.to_send())

    def receive(self, octets: bytes, now: float) -> None:
        try:
            for frame in self._framer.feed(octets):
                if message := self._read(frame):
                    self.greeted = self._heard = True
                    self._take(message, now)
        except cbsp.BrokenStream as error:
            raise Hangup(f"What came is not CBSP: {error}") from None
        if self.round:
            self._send(*self.round.to_send())

    def tick(self, now: float) -> None:
        if not self.greeted and now - self._opened_at > timers.GREETING:
            raise Hangup(f"The BSC said nothing in CBSP within {timers.GREETING:.0f} s")
        if not self._heard and now - self._probed_at > timers.KEEP_ALIVE_ANSWER:
            raise Hangup("The BSC stopped answering")
        if self._heard and now - self._probed_at >= timers.KEEP_ALIVE:
            self._heard, self._probed_at = False, now
            self._send(cbsp.KeepAlive(seconds=timers.KEEP_ALIVE))
        if self.round and now - self._answered_at > timers.ANSWER:
            self.round.give_up()

    def _read(self, frame: bytes) -> cbsp.Message | None:
        try:
            message = cbsp.decode(frame)
            if isinstance(message, cbsp.Unknown):
                raise cbsp.Malformed(f"a message of type {message.type:#04x}")
        except cbsp.Malformed as error:
            self._nonsense += 1
            if self._nonsense >= MOST_NONSENSE:
                raise Hangup(f"What came is not CBSP: {error}") from None
            return None
        self._nonsense = 0
        return message

    def _take(self, message: cbsp.Message, now: float) -> None:
        match message:
            case cbsp.Answer() if self.round and self.round.take(message):
                self._answered_at = now
            case cbsp.ErrorIndication() if self.round and self.round.take_error(message):
                self._answered_at = now
            case cbsp.Restart() if message.broadcast_type != _PUBLIC_WARNINGS:
                self._tell("restart", [[cell.lac, cell.ci, None] for cell in message.cells])
            case cbsp.Failure() if message.broadcast_type != _PUBLIC_WARNINGS:
                self._tell("failure", [[f.cell.lac, f.cell.ci, f.cause] for f in message.failures])
            case cbsp.KeepAlive():
                self._send(cbsp.KeepAliveComplete())

    def _tell(self, kind: str, cells: list[list[Any]]) -> None:
        if self.news and self.news[-1][0] == kind:
            self.news[-1][1].extend(cells)
        else:
            self.news.append((kind, cells))

    def _send(self, *messages: cbsp.Message) -> None:
        for message in messages:
            self.unsent += cbsp.encode(message, self._format)
        if len(self.unsent) > MOST_UNSENT:
            raise Hangup("The BSC does not read what we send")
