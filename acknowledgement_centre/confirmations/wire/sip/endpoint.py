"""The answering side of SIP (RFC 3261, 8.2). Bytes and the time go in; an outbox fills."""

import re
from collections.abc import Callable

from acknowledgement_centre.confirmations.wire.sip import dialog, shedding, usual
from acknowledgement_centre.confirmations.wire.sip.bodies import isup_of
from acknowledgement_centre.confirmations.wire.sip.fields import Via, items, tag, top_via
from acknowledgement_centre.confirmations.wire.sip.message import Message, NotSip, parse
from acknowledgement_centre.confirmations.wire.sip.recent import Recent
from acknowledgement_centre.confirmations.wire.sip.responses import (
    VERDICTS,
    Flow,
    echo,
    reply_port,
    response,
)
from acknowledgement_centre.confirmations.wire.sip.transactions import (
    TIMER_H,
    Transaction,
    Transactions,
)
from acknowledgement_centre.confirmations.wire.sip.user_to_user import lines_of, verdicts_for
from acknowledgement_centre.confirmations.wire.uui import Answer

_ALLOW = "Allow: INVITE, ACK, CANCEL, BYE, OPTIONS\r\n"
_CAPABILITIES = (
    f"{_ALLOW}Accept: application/sdp, application/ISUP, multipart/mixed\r\n"
    "Supported: 100rel, resource-priority, uui\r\n"
)
_CANNOT_STORE = 'Warning: 399 ackcentre "This node cannot store confirmations"\r\n'
_IN_ISUP_ALONE = dict.fromkeys(Answer, "")
# None of these asks anything of a call that is released at once, with no provisional but 100.
_TOLERATED = {"100rel", "privacy", "resource-priority", "timer", "uui"}
_NOT_ALLOWED = {"INFO", "MESSAGE", "NOTIFY", "PUBLISH", "REFER", "REGISTER", "SUBSCRIBE", "UPDATE"}
_KEY_MASK = 2**60 - 1  # the most that CPython keeps in a 32-byte integer
# Every second message is an ACK, and only our own tag in it needs reading.
_USUAL_ACK = re.compile(rb"ACK (?:[^\n]++\n)+?To: [^>\n]++>;tag=([0-9a-f]{1,15})\r\n")


class Endpoint:
    def __init__(
        self,
        status: int = 480,
        nack_1_status: int = 0,
        can_store: Callable[[float], bool] = lambda now: True,
    ) -> None:
        """Without a `nack_1_status`, every verdict has the same status."""
        self.transactions = Transactions()
        self._status, self._nack_1_status, self._can_store = status, nack_1_status, can_store
        self._dialogs: Recent[bool] = Recent(TIMER_H, 50_000)

    def receive(self, data: bytes, flow: Flow, now: float) -> tuple[Transaction, Message] | None:
        """Returns a new INVITE, which the caller stores and then `Transactions.finish`es."""
        if ack := _USUAL_ACK.match(data):
            if found := self.transactions.find(int(ack[1], 16)):
                self.transactions.acknowledge(found, now)
                return None
            if ack[1] == shedding.TAG:
                return None
        try:
            message = parse(data)
        except NotSip:
            return None
        if message.status:
            self._bye_answered(message)
        elif message.method == "INVITE":
            return self._invite(message, flow, now)
        elif message.method == "ACK":
            found = self._tagged(message.first("to"))
            if found := found or self.transactions.find(_key(message, top_via(message), flow)):
                self.transactions.acknowledge(found, now)
        else:
            self._other(message, flow, now)
        return None

    def receive_usual(
        self, data: bytes, flow: Flow, now: float
    ) -> tuple[Transaction, usual.UsualInvite] | None:
        """As `receive`, but only for a usual INVITE that is new. Otherwise it does nothing."""
        if self._status == 200 or not (invite := usual.read(data, flow)):
            return None
        _, _, sent, call_id, sequence, sender, values, port, echoed = invite
        key, transactions = _hashed(flow.host, sent, call_id, sequence), self.transactions
        fingerprint = _hashed(key, "", sender, None, *values)
        if transactions.find(key) or transactions.outcomes.get(fingerprint):
            return None
        new = Transaction(
            key, fingerprint, flow, port, echoed, f";tag={key:x}", self._status, verdicts=VERDICTS
        )
        new.nack_1_status = self._nack_1_status
        transactions.begin(new, now)
        return new, invite

    def refuse(self, head: bytes, flow: Flow, status: int) -> None:
        """Answers a request that could not be read to its end."""
        try:
            message = parse(head)
        except NotSip:
            return
        if not message.status and message.method != "ACK":
            self._reply(message, top_via(message), flow, status)

    def tick(self, now: float) -> None:
        self.transactions.tick(now)
        self._dialogs.tick(now)

    def _invite(
        self, invite: Message, flow: Flow, now: float
    ) -> tuple[Transaction, Message] | None:
        via, transactions, headers = top_via(invite), self.transactions, invite.headers
        in_dialog = bool(tag(invite.first("to")))
        values, isup = lines_of(invite), isup_of(invite)
        if in_dialog and not (values or isup):
            self._reply(invite, via, flow, 481)
            return None
        # A peer that reuses its identifiers must not get an ACK for what was never stored.
        key = _key(invite, via, flow)
        asserted, remote = (
            headers.get("p-asserted-identity", ()),
            headers.get("remote-party-id", ()),
        )
        sender = invite.first("from")
        fingerprint = _hashed(key, invite.fault, sender, isup, *asserted, *remote, *values)
        known = transactions.find(key)
        if known and known.fingerprint != fingerprint:
            key, known = fingerprint, transactions.find(fingerprint)
        port = reply_port(via, flow)
        if known:
            known.flow, known.port = flow, port
            if known.state == "storing":
                transactions.trying(known)
                return None
            if known.state == "answered":
                transactions.outbox.append((flow, port, known.last))
                return None

        status, extra, fault = _objection(invite, via) or (481 if in_dialog else 0, "", "")
        to_tag = "" if in_dialog else f";tag={key:x}"
        verdicts = _IN_ISUP_ALONE if isup and not values else verdicts_for(invite)
        echoed = echo(invite, via, flow)
        new = Transaction(
            key, fingerprint, flow, port, echoed, to_tag, status, extra, verdicts=verdicts
        )
        if not status:
            new.status, new.nack_1_status = self._status, self._nack_1_status
        if isup:
            new.isup_type = isup.content_type
        if "timestamp" in headers:
            new.timestamp = f"Timestamp: {invite.first('timestamp')}\r\n"
        if new.status == 200:
            new.dialog = dialog.accept(invite, flow, f"{key:x}")
            self._dialogs.put(key, True)
        if outcome := transactions.outcomes.get(fingerprint):
            transactions.outbox.append((flow, port, new.final(outcome)))
            return None
        transactions.begin(new, now)
        return new, invite._replace(fault=fault) if fault else invite

    def _other(self, request: Message, flow: Flow, now: float) -> None:
        via, method = top_via(request), request.method
        if objection := _objection(request, via):
            self._reply(request, via, flow, *objection[:2])
        elif method == "OPTIONS":  # 11.2: it tells whether an INVITE would be served
            status, extra = (200, _CAPABILITIES) if self._can_store(now) else (503, _CANNOT_STORE)
            self._reply(request, via, flow, status, extra)
        elif method == "CANCEL":  # 9.2
            found = self.transactions.find(_key(request, via, flow))
            self._reply(request, via, flow, 200 if found else 481)
            if found:
                self.transactions.finish(found, "cancelled", now)
        elif method == "BYE":  # 15.1.2
            ours = self._dialogs.get(_tag_key(request.first("to")))
            self._reply(request, via, flow, 200 if ours else 481)
            if ours and (found := self._tagged(request.first("to"))):
                self.transactions.close(found)
        elif method == "PRACK":  # RFC 3262, 3: nothing was sent reliably
            self._reply(request, via, flow, 481)
        else:  # 8.2.1
            self._reply(request, via, flow, 405 if method in _NOT_ALLOWED else 501, _ALLOW)

    def _bye_answered(self, answer: Message) -> None:
        found = self._tagged(answer.first("from"))
        if found and found.state == "releasing" and answer.method == "BYE" and answer.status >= 200:
            self.transactions.close(found)

    def _tagged(self, header: str) -> Transaction | None:
        return self.transactions.find(_tag_key(header))

    def _reply(
        self, request: Message, via: Via | None, flow: Flow, status: int, extra: str = ""
    ) -> None:
        """Keeps no state (8.2.7): a repeated request leads to the same bytes."""
        echoed = echo(request, via, flow)
        if not tag(request.first("to")):
            echoed += f";tag={_key(request, via, flow):x}"
        answer = response(status, echoed, extra)
        self.transactions.outbox.append((flow, reply_port(via, flow), answer))


def _key(request: Message, via: Via | None, flow: Flow) -> int:
    """17.2.3. Call-ID and CSeq also tell apart the requests of a peer that sends no branch."""
    sent = (via.host, via.port, via.parameters.get("branch")) if via else None
    return _hashed(flow.host, sent, request.first("call-id"), request.sequence)


def _hashed(*parts: object) -> int:
    return hash(parts) & _KEY_MASK


def _tag_key(header: str) -> int:
    try:
        return int(tag(header), 16)
    except ValueError:
        return -1


def _objection(request: Message, via: Via | None) -> tuple[int, str, str] | None:
    """A status, the headers that explain it, and the fault if the request is malformed."""
    if request.version != "2.0":
        return 505, "", "The version is not SIP/2.0"
    if request.fault or not via:
        fault = request.fault or "Via is missing or malformed"
        return 400, f'Warning: 399 ackcentre "{fault}"\r\n', fault
    if "require" in request.headers and request.method != "CANCEL":  # 8.2.2.3
        required = items(request.headers["require"])
        if unknown := [option for option in required if option.lower() not in _TOLERATED]:
            return 420, f"Unsupported: {', '.join(unknown)}\r\n", ""
    return None
