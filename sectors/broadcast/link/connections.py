"""Manages the connections to all BSCs for one database session, which holds their locks."""

import logging
import select
import socket
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from math import inf

from django.db import transaction

from sectors.broadcast import reconcile
from sectors.broadcast.link import known_bscs, storage, timers
from sectors.broadcast.link.conversation import Hangup
from sectors.broadcast.link.peer import Peer, in_words
from sectors.broadcast.link.round import Round
from sectors.broadcast.reconcile.wakeup import wake

log = logging.getLogger(__name__)

MOST_CONNECTIONS = 4  # for one BSC, counting those that have not yet greeted
_POLL_MILLISECONDS = 200
_DIRECTORY_SECONDS = 0.05  # between two readings of the allow-list, however many call
_CALLERS_AT_ONCE = 128


class Switchboard:
    def __init__(self, listener: socket.socket, beat: Callable[[], None]) -> None:
        self._listener, self._beat = listener, beat
        self._peers: list[Peer] = []
        self._directory: dict[int, known_bscs.Terms] = {}
        self._failures: Counter[int] = Counter()
        self._redial_at: dict[int, float] = {}
        self._callers: list[tuple[socket.socket, str, int]] = []
        self._accepted_at = self._renewed_at = self._complained_at = -inf
        self._stopped: Callable[[], bool] = lambda: False

    def run(self, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        try:
            database = storage.listen()
            while not stopped():
                self._turn(database)
            for peer in list(self._peers):
                self._drop(peer, "The link process was stopped")
        finally:
            for peer in self._peers:
                peer.sock.close()
            for sock, _, _ in self._callers:
                sock.close()

    def _turn(self, database: int) -> None:
        if time.monotonic() - self._renewed_at >= timers.RENEW:
            self._renew()
            self._fetch()
        while storage.notified():
            self._fetch()
        poll = select.poll()
        poll.register(database, select.POLLIN)
        rest = self._accepted_at + _DIRECTORY_SECONDS - time.monotonic()
        if rest <= 0:
            poll.register(self._listener, select.POLLIN)
        for peer in self._peers:
            poll.register(peer.sock, select.POLLIN | (select.POLLOUT if peer.talk.unsent else 0))
        events = poll.poll(rest * 1000 if rest > 0 else _POLL_MILLISECONDS)
        readable = {descriptor for descriptor, event in events if event != select.POLLOUT}
        now = time.monotonic()  # what we do from here on is not the BSCs' delay
        for peer in list(self._peers):
            if peer in self._peers:
                self._serve(peer, peer.sock.fileno() in readable, now)
        if self._listener.fileno() in readable:
            self._accept()

    def _serve(self, peer: Peer, readable: bool, now: float) -> None:
        key, talk = peer.terms.key, peer.talk
        try:
            peer.move_octets(readable)
            talk.tick(now)
            if talk.greeted and not peer.up:
                self._promote(peer)
        except Hangup as reason:
            self._drop(peer, str(reason))
            return
        if talk.news:
            storage.store_news(key, talk.news)
            talk.news = []
            wake(key)
        if talk.round and talk.round.finished:
            storage.store_answers(talk.round)
            talk.round = None
            wake(key)

    def _promote(self, peer: Peer) -> None:
        """Makes this connection the BSC's link. A BSC that calls again has lost its old one."""
        key = peer.terms.key
        with transaction.atomic():  # so that its opening RESTART causes no second reload
            storage.report_up(key, peer.address, peer.session)
            storage.store_news(key, peer.talk.news)
        former = [other for other in self._of(key) if other.up]
        peer.up, peer.talk.news = True, []
        for other in former:
            self._drop(other, "The BSC connected again")
        self._failures.pop(key, None)
        wake(key)

    def _drop(self, peer: Peer, fault: str) -> None:
        key = peer.terms.key
        self._peers.remove(peer)
        peer.sock.close()
        unexpected = peer.up and not self._stopped()
        log.log(logging.WARNING if unexpected else logging.INFO, "%s: %s.", peer.address, fault)
        if not any(other.up for other in self._of(key)):
            self._report_down(key, peer.address, fault, was_up=peer.up)
        storage.release(key)

    def _report_down(self, key: int, address: str, fault: str, was_up: bool) -> None:
        storage.report_down(key, address, fault)
        wait = timers.REDIAL[min(self._failures[key], len(timers.REDIAL) - 1)]
        self._failures[key] += 1
        self._redial_at[key] = time.monotonic() + wait
        if was_up:
            reconcile.drive(key)  # its cells become unknown even while no worker runs

    def _accept(self) -> None:
        """Accepts connections, then reloads the BSCs, since a caller may just have been added."""
        with suppress(OSError):
            for _ in range(_CALLERS_AT_ONCE):
                sock, address = self._listener.accept()
                self._callers.append((sock, address[0], address[1]))
        self._load()
        while self._callers:
            self._admit(*self._callers[0])
            del self._callers[0]
        self._accepted_at = time.monotonic()

    def _admit(self, sock: socket.socket, host: str, port: int) -> None:
        terms = known_bscs.recognise(self._directory, host)
        if terms is None or not storage.claim(terms.key):
            sock.close()
            if time.monotonic() - self._complained_at >= timers.COMPLAINT:
                self._complained_at = time.monotonic()
                why = "another link process has it" if terms else "no BSC has this address"
                log.warning("Refused a CBSP connection from %s: %s.", host, why)
            return
        if len(others := self._of(terms.key)) >= MOST_CONNECTIONS:
            self._drop(next(peer for peer in others if not peer.up), "Too many connections")
        self._peers.append(Peer(sock, terms, host, port))

    def _dial(self, terms: known_bscs.Terms) -> None:
        try:
            self._peers.append(Peer.dial(terms))
        except OSError as error:
            self._report_down(terms.key, terms.address or "", in_words(error), was_up=False)
            storage.release(terms.key)

    def _load(self) -> None:
        self._directory = known_bscs.load()
        for peer in list(self._peers):
            if self._directory.get(peer.terms.key) != peer.terms:
                self._drop(peer, "The link's settings were changed")

    def _renew(self) -> None:
        self._renewed_at = time.monotonic()
        self._load()
        storage.renew([peer.session for peer in self._peers if peer.up])
        for key, address in storage.supposedly_up().items():
            if not self._of(key) and storage.claim(key):
                self._report_down(key, address, "The link process ended", was_up=True)
                storage.release(key)
        for key, terms in self._directory.items():
            due = (
                terms.dialled and terms.address and self._redial_at.get(key, 0) <= self._renewed_at
            )
            if due and not self._of(key) and storage.claim(key):
                self._dial(terms)
        self._beat()

    def _fetch(self) -> None:
        idle = {peer.session: peer for peer in self._peers if peer.up and not peer.talk.round}
        for session, key, requests in storage.requests_for(idle):
            peer = idle[session]
            try:
                peer.talk.begin(Round(key, requests, peer.terms.broadcasts), time.monotonic())
            except Hangup as reason:
                self._drop(peer, str(reason))

    def _of(self, key: int) -> list[Peer]:
        return [peer for peer in self._peers if peer.terms.key == key]
