"""The life of an INVITE after it is read: RFC 3261, 17.2.1, and 13.3.1.4 and 17.1.2 for a 200."""

from collections import OrderedDict, defaultdict
from dataclasses import dataclass, field
from typing import Literal

from acknowledgement_centre.confirmations.wire import isup
from acknowledgement_centre.confirmations.wire.sip.bodies import with_isup
from acknowledgement_centre.confirmations.wire.sip.dialog import SDP, Dialog
from acknowledgement_centre.confirmations.wire.sip.recent import Recent
from acknowledgement_centre.confirmations.wire.sip.responses import (
    RELEASE,
    VERDICTS,
    Flow,
    response,
)
from acknowledgement_centre.confirmations.wire.sip.user_to_user import Verdicts
from acknowledgement_centre.confirmations.wire.uui import Answer

T1, T2 = 0.5, 4.0  # 17.1.1.1; timers G and E start at T1 and double up to T2
TIMER_H = 64 * T1  # and timers B and F
TRYING_AFTER = 0.15  # 17.2.1 allows 200 ms, and the clock ticks every `TICK`
TICK = 0.025

MAX_UNACKNOWLEDGED_BYTES = 16 * 2**20  # about 10,000 usual answers
MAX_REMEMBERED = 340_000  # in each of two generations, at about 65 bytes each
_OVERHEAD = 800
_NACK_1 = Answer.NACK_1  # looking up a member of an enum is slow

Outcome = Answer | Literal["cancelled"]


@dataclass(slots=True, eq=False)
class Transaction:
    key: int  # also our tag, so that whatever follows the answer names its transaction
    fingerprint: int  # of the key and the confirmation
    flow: Flow
    port: int
    echoed: str
    to_tag: str  # to be added to `echoed`
    status: int
    extra: str = ""
    dialog: Dialog | None = None
    state: Literal["storing", "answered", "releasing"] = "storing"
    last: bytes = b""  # what a timer sends again
    bye: bytes = b""
    weight: int = 0
    slot: int = 0
    interval: float = T1
    give_up_at: float = 0.0
    verdicts: Verdicts = field(default_factory=VERDICTS.copy)
    timestamp: str = ""  # a header line that a 100 repeats (8.2.6.1)
    isup_type: str = ""  # the content type of the INVITE's ISUP, if it had any
    nack_1_status: int = 0  # if it differs from `status`

    def final(self, outcome: Outcome) -> bytes:
        echoed = self.echoed + self.to_tag
        if not isinstance(outcome, Answer):
            return response(487, echoed)
        status = self.status_of(outcome)
        if not (self.dialog and status == 200):
            verdict, body = self.release(outcome)
            return response(status, echoed, f"{self.extra}{RELEASE}{verdict}", body)
        headers = self.dialog.headers + self.verdicts[outcome]
        if not self.isup_type:
            return response(200, echoed, headers, self.dialog.session)
        mime, body = with_isup(self.isup_type, isup.connect(outcome.uui), self.dialog.session)
        return response(200, echoed, headers.replace(SDP, mime), body)

    def status_of(self, answer: Answer) -> int:
        return (answer is _NACK_1 and self.nack_1_status) or self.status

    def release(self, answer: Answer) -> tuple[str, bytes]:
        """The header lines and the body that carry the verdict as the call ends."""
        if not self.isup_type:
            return self.verdicts[answer], b""
        mime, body = with_isup(self.isup_type, isup.release(answer.uui))
        return self.verdicts[answer] + mime, body


class Transactions:
    """Once acknowledged, a transaction shrinks to its outcome: a late copy of the INVITE brings
    all else that is needed to write the same answer again."""

    def __init__(self) -> None:
        self.outbox: list[tuple[Flow, int, bytes]] = []  # with the port to send to
        self.outcomes: Recent[Outcome] = Recent(TIMER_H, MAX_REMEMBERED)
        self.storing: dict[int, Transaction] = {}
        self.answered: OrderedDict[int, Transaction] = OrderedDict()
        self._weight = 0
        self._timers: defaultdict[int, list[int]] = defaultdict(list)

    def find(self, key: int) -> Transaction | None:
        return self.answered.get(key) or self.storing.get(key)

    def begin(self, transaction: Transaction, now: float) -> None:
        self.storing[transaction.key] = transaction
        self._wake_at(transaction, now + TRYING_AFTER)

    def finish(self, transaction: Transaction, outcome: Outcome, now: float) -> None:
        if transaction.state != "storing":
            return  # cancelled meanwhile
        del self.storing[transaction.key]
        self.outcomes.put(transaction.fingerprint, outcome)
        dialog = transaction.dialog
        if dialog and isinstance(outcome, Answer) and transaction.status_of(outcome) == 200:
            transaction.bye = dialog.bye(*transaction.release(outcome))
        transaction.state = "answered"
        self._start_sending(transaction, transaction.final(outcome), now)
        transaction.echoed = transaction.extra = transaction.timestamp = ""
        transaction.dialog = None
        transaction.weight = _OVERHEAD + 2 * (len(transaction.last) + len(transaction.bye))
        self.answered[transaction.key] = transaction
        self._weight += transaction.weight
        while self._weight > MAX_UNACKNOWLEDGED_BYTES:
            self.close(next(iter(self.answered.values())))

    def acknowledge(self, transaction: Transaction, now: float) -> None:
        if transaction.state != "answered":
            return
        if transaction.bye:
            transaction.state = "releasing"
            self._start_sending(transaction, transaction.bye, now)
        else:
            self.close(transaction)

    def close(self, transaction: Transaction) -> None:
        if self.answered.pop(transaction.key, None):
            self._weight -= transaction.weight

    def tick(self, now: float) -> None:
        self.outcomes.tick(now)
        for slot in sorted(slot for slot in self._timers if slot * TICK <= now):
            for key in self._timers.pop(slot):
                transaction = self.find(key)
                if transaction and transaction.slot == slot:
                    self._wake(transaction, now)

    def trying(self, transaction: Transaction) -> None:
        answer = response(100, transaction.echoed, transaction.timestamp)
        self.outbox.append((transaction.flow, transaction.port, answer))

    def _wake(self, transaction: Transaction, now: float) -> None:
        if transaction.state == "storing":
            self.trying(transaction)
        elif now < transaction.give_up_at:
            transaction.interval = min(2 * transaction.interval, T2)
            self._send(transaction, now)
        elif transaction.state == "answered":
            self.acknowledge(transaction, now)  # 13.3.1.4: hang up even without an ACK
        else:
            self.close(transaction)

    def _start_sending(self, transaction: Transaction, data: bytes, now: float) -> None:
        transaction.last, transaction.interval, transaction.give_up_at = data, T1, now + TIMER_H
        self._send(transaction, now)

    def _send(self, transaction: Transaction, now: float) -> None:
        self.outbox.append((transaction.flow, transaction.port, transaction.last))
        # A 200 is repeated over TCP too, since a later hop may be UDP.
        if transaction.flow.reliable and not (transaction.bye and transaction.state == "answered"):
            self._wake_at(transaction, transaction.give_up_at)
        else:
            self._wake_at(transaction, min(now + transaction.interval, transaction.give_up_at))

    def _wake_at(self, transaction: Transaction, when: float) -> None:
        transaction.slot = slot = int(when / TICK) + 1
        self._timers[slot].append(transaction.key)
