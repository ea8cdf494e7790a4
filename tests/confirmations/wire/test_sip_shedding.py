"""The short way to NACK-1 writes what the long way would."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.confirmations.wire.sip.endpoint import Endpoint
from acknowledgement_centre.confirmations.wire.sip.message import parse
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.sip.shedding import refusal
from acknowledgement_centre.confirmations.wire.uui import Answer
from tests.confirmations.wire.samples import INITIATOR, NACK_1, mutations, request

FLOW = Flow("192.0.2.7", 40000, False, "192.0.2.1:5060")


@given(
    sent_by=st.sampled_from(["switch.test", "192.0.2.7", "192.0.2.7:5070", "[2001:db8::1]:5080"]),
    parameters=st.sampled_from([";branch=z9hG4bK1", ";rport;branch=z9hG4bK1", ";branch=1;rport"]),
    proxies=st.lists(st.just("SIP/2.0/TCP proxy.test;branch=z9hG4bK2;rport"), max_size=2),
    content=st.sampled_from(["", ";content=gsmr-uui", ";content=isdn-uui"]),
    body=st.sampled_from(["", "\r\nFrom: <sip:body@switch.test>\r\n"]),
    status=st.sampled_from([480, 603]),
)
def test_it_differs_from_the_usual_nack_1_in_its_tag_alone(
    sent_by, parameters, proxies, content, body, status
):
    via = [f"SIP/2.0/UDP {sent_by}{parameters}", *proxies]
    invite = request(via=via, user_to_user=f"{INITIATOR};encoding=hex{content}", body=body)
    endpoint = Endpoint(status)
    transaction, _ = endpoint.receive(invite, FLOW, 0)
    endpoint.transactions.finish(transaction, Answer.NACK_1, 0)
    [(_, usual_port, usual)] = endpoint.transactions.outbox

    port, answer = refusal(invite, FLOW, status)
    assert port == usual_port
    assert parse(answer) == parse(usual.replace(b"%x" % transaction.key, b"0"))


def test_it_opens_no_dialog_although_the_status_is_200():
    _, answer = refusal(request(), FLOW, 200)
    assert answer.startswith(b"SIP/2.0 480 ")
    assert f"User-to-User: {NACK_1};".encode() in answer


@pytest.mark.parametrize(
    "message",
    [
        request("OPTIONS"),
        request(to="<sip:1612@ac.test>;tag=ours"),
        request(call_id=None, i="compact"),
        request(via="SIP/2.0/UDP one.test, SIP/2.0/UDP two.test"),
        request(via="SIP/2.0/UDP switch.test:99999"),
        request()[:-2],
    ],
)
def test_anything_unusual_is_left_to_the_parser(message):
    assert refusal(message, FLOW, 480) is None


def test_garbage_gets_no_ack_and_no_control_character_back():
    answers = [refusal(data, FLOW, 480) for data in mutations([request()], 5000, seed=3)]
    assert any(answers)
    for _, answer in filter(None, answers):
        assert re.fullmatch(rb"(?:[ -~]+\r\n)+\r\n", answer)
        assert parse(answer).headers["user-to-user"][0].startswith(NACK_1)
