"""The socket to one BSC."""

import os
import socket
import time
from contextlib import suppress
from uuid import uuid4

from sectors.broadcast.link.conversation import Conversation, Hangup
from sectors.broadcast.link.known_bscs import Terms

READ_SIZE = 2**16


class Peer:
    def __init__(self, sock: socket.socket, terms: Terms, host: str, port: int) -> None:
        sock.setblocking(False)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.sock, self.terms, self.session = sock, terms, uuid4()
        self.address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        self.talk = Conversation(terms.period_format, time.monotonic())
        self.up = False  # it has greeted, and is the BSC's link

    @classmethod
    def dial(cls, terms: Terms) -> "Peer":
        """Starts to connect without waiting. A failure shows at the first read or write."""
        assert terms.address
        sock = socket.socket(socket.AF_INET6 if ":" in terms.address else socket.AF_INET)
        peer = cls(sock, terms, terms.address, terms.port)
        try:
            with suppress(BlockingIOError):
                sock.connect((terms.address, terms.port))
        except OSError:
            sock.close()
            raise
        return peer

    def move_octets(self, readable: bool) -> None:
        try:
            if readable:
                with suppress(BlockingIOError):
                    if not (octets := self.sock.recv(READ_SIZE)):
                        raise Hangup("The BSC closed the connection")
                    self.talk.receive(octets, time.monotonic())
            if self.talk.unsent:
                with suppress(BlockingIOError):
                    del self.talk.unsent[: self.sock.send(self.talk.unsent)]
        except OSError as error:
            raise Hangup(in_words(error)) from None


def in_words(error: OSError) -> str:
    return os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
