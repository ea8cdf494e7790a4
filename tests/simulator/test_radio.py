"""The radio against a scripted centre that reads its requests with `sipmessage`."""

import asyncio

import pytest
from sipmessage import Message

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import DEFAULT_LAYOUT
from acknowledgement_centre.confirmations.wire.uui import Answer, Report
from acknowledgement_centre.simulator import sip
from acknowledgement_centre.simulator.demo import Demo, Unanswered
from acknowledgement_centre.simulator.radio import ConfirmationResult, Radio
from tests.support import free_port

REPORT = Report(True, 300, 50, 5, 0x10, "91234299", "03120055501")
ACK, NACK_1, NACK_2 = "000200", "000201", "000280"


class ScriptedCentre(asyncio.DatagramProtocol):
    """Gives each INVITE the next answer, and the last one for ever. None is silence."""

    def __init__(self, *answers):
        self.answers, self.requests = list(answers), []

    def connection_made(self, transport):
        self.link = transport

    def datagram_received(self, data, addr):
        request = Message.parse(data)
        self.requests.append(request)
        if request.method != "INVITE":
            return
        answer = self.answers.pop(0) if len(self.answers) > 1 else self.answers[0]
        if answer is not None:
            lines = ["SIP/2.0 480 Temporarily Unavailable", f"To: {request.headers['To']};tag=ac"]
            lines += [f"{n}: {request.headers[n]}" for n in ("Via", "From", "Call-ID", "CSeq")]
            lines += [f"User-to-User: {answer};encoding=hex", "", ""]
            self.link.sendto("\r\n".join(lines).encode(), addr)

    def received(self, method):
        return [request for request in self.requests if request.method == method]

    def reports(self):
        values = (invite.headers["User-to-User"] for invite in self.received("INVITE"))
        return [uui.decode(bytes.fromhex(value.partition(";")[0])) for value in values]

    def serve(self, client, until=lambda: True):
        async def run():
            loop = asyncio.get_running_loop()
            link, _ = await loop.create_datagram_endpoint(lambda: self, ("127.0.0.1", free_port()))
            try:
                async with asyncio.timeout(60):
                    result = await client(link.get_extra_info("sockname"))
                    while not until():
                        await asyncio.sleep(0.01)
                    return result
            finally:
                link.close()

        return asyncio.run(run())


def confirm(t_ack=30, **options):
    return lambda address: Radio("31840001", address, max_rand=0, t_ack=t_ack).confirm(
        REPORT, **options
    )


@pytest.fixture(autouse=True)
def no_retransmissions(monkeypatch):
    monkeypatch.setattr(sip, "T1", 60)


def test_a_radio_calls_1612_and_acknowledges_the_release_in_the_same_transaction():
    centre = ScriptedCentre(ACK)
    assert centre.serve(confirm(), lambda: centre.received("ACK")) == ConfirmationResult(
        Answer.ACK, 1
    )
    invite, ack = centre.requests
    assert (invite.uri.user, invite.from_address.uri.user) == ("1612", "31840001")
    assert (ack.via, ack.call_id, ack.uri) == (invite.via, invite.call_id, invite.uri)
    assert ack.to_address.parameters["tag"] == "ac"
    assert [(report.t_dur, report.gc_ref) for report in centre.reports()] == [(300, "91234299")]


def test_an_unanswered_invite_is_retransmitted_unchanged(monkeypatch):
    monkeypatch.setattr(sip, "T1", 0.01)
    centre = ScriptedCentre(None, None, ACK)
    assert centre.serve(confirm()) == ConfirmationResult(Answer.ACK, 1)
    assert len(centre.received("INVITE")) >= 3
    assert len({bytes(invite) for invite in centre.received("INVITE")}) == 1


@pytest.mark.parametrize(
    ("answers", "outcome"),
    [
        ([NACK_1, NACK_1, ACK], ConfirmationResult(Answer.ACK, 3)),
        ([NACK_1], ConfirmationResult(Answer.NACK_1, 5)),
        ([NACK_2], ConfirmationResult(Answer.NACK_2, 1)),
        (["nonsense", ACK], ConfirmationResult(Answer.ACK, 2)),
    ],
)
def test_only_ack_and_nack_2_end_the_five_attempts(answers, outcome):
    centre = ScriptedCentre(*answers)
    assert centre.serve(confirm()) == outcome
    assert len({invite.call_id for invite in centre.received("INVITE")}) == outcome.attempts


def test_t_rel_runs_on_while_the_radio_waits_for_t_ack():
    centre = ScriptedCentre(None)
    assert centre.serve(confirm(t_ack=0.15), centre.reports) == ConfirmationResult(None, 5)
    timers = [report.t_rel for report in centre.reports()]
    assert timers == sorted(set(timers))
    assert timers[-1] > REPORT.t_rel


def test_a_lost_answer_counts_as_none():
    assert ScriptedCentre(ACK).serve(confirm(t_ack=0.05, lost_answers=5)) == ConfirmationResult(
        None, 5
    )


def test_past_calls_fail_when_radios_give_up():
    with pytest.raises(Unanswered):
        ScriptedCentre(NACK_1).serve(lambda to: Demo(to, DEFAULT_LAYOUT, 1, print).past(1))
