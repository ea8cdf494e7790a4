"""Joins the SIP state machine to the database: an INVITE is answered once it is stored."""

from time import monotonic

from acknowledgement_centre.confirmations.sip.arrivals import arrivals, usual_arrivals
from acknowledgement_centre.confirmations.sip.group_commit import GroupCommit
from acknowledgement_centre.confirmations.sip.options import Options
from acknowledgement_centre.confirmations.sip.readiness import Readiness
from acknowledgement_centre.confirmations.sip.throttled_log import complain
from acknowledgement_centre.confirmations.wire.sip.endpoint import Endpoint
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.sip.shedding import refusal
from acknowledgement_centre.confirmations.wire.sip.transactions import Transaction
from acknowledgement_centre.confirmations.wire.uui import Answer


class Switchboard:
    """Passes messages between SIP and the database.

    The `handle` of each flow is a function that sends bytes to a port of that peer.
    """

    def __init__(self, options: Options) -> None:
        self.endpoint = Endpoint(options.status, options.nack_1_status, self.can_store)
        self.readiness = Readiness()
        self.commits = GroupCommit(self._settle)
        self.stopping = False
        self.heard: set[str] = set()  # the peers that sent anything since the last heartbeat
        self._options = options
        self._transactions = self.endpoint.transactions

    def can_store(self, now: float) -> bool:
        return not self.stopping and self.readiness.ready(now)

    def admits(self, host: str) -> bool:
        allowed = self._options.allows(host)
        if not allowed:
            complain("Ignoring SIP from %s, which is not in AC_SIP_PEERS.", host)
        return allowed

    def receive(self, data: bytes, flow: Flow, now: float) -> None:
        """Call `flush` after one or more of these."""
        transaction = None
        self.heard.add(flow.host)
        try:
            if data.startswith(b"INVITE") and (
                usual := self.endpoint.receive_usual(data, flow, now)
            ):
                transaction = usual[0]
                answer, rows = usual_arrivals(usual[1], data, flow)
            elif new := self.endpoint.receive(data, flow, now):
                transaction = new[0]
                answer, rows = arrivals(new[1], data, flow)
            else:
                return
            if self.stopping or not self.commits.submit((transaction, answer), rows, now):
                self.readiness.overloaded(now)
                self._transactions.finish(transaction, Answer.NACK_1, now)
        except Exception:  # a fault of ours with one message must not cost the others
            complain("Failed on a message from %s.", flow.host, trace=True)
            if transaction:
                self._transactions.finish(transaction, Answer.NACK_1, now)

    def shed(self, data: bytes, flow: Flow, now: float) -> None:
        """As `receive`, but a usual INVITE gets NACK-1 unread."""
        self.readiness.overloaded(now)
        if refused := refusal(data, flow, self._options.nack_1_status):
            self._transactions.outbox.append((flow, *refused))
        else:
            self.receive(data, flow, now)

    def tick(self, now: float) -> None:
        self.commits.tick(now)
        self.endpoint.tick(now)
        self.flush()

    def flush(self) -> None:
        outbox, self._transactions.outbox = self._transactions.outbox, []
        for flow, port, data in outbox:
            flow.handle(data, port)

    def _settle(self, tickets: list[tuple[Transaction, Answer]], stored: bool) -> None:
        now, finish = monotonic(), self._transactions.finish
        if not stored:
            self.readiness.failed()
        elif tickets:
            self.readiness.stored(now)
        for transaction, answer in tickets:
            finish(transaction, answer if stored else Answer.NACK_1, now)
        self.flush()
