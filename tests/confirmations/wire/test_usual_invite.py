"""The listener's quick reading of an INVITE must never differ from the parser's."""

import random
from dataclasses import asdict

import pytest

from acknowledgement_centre.confirmations.sip.arrivals import arrivals, usual_arrivals
from acknowledgement_centre.confirmations.wire.sip.endpoint import Endpoint
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.uui import Answer
from tests.confirmations.wire.samples import RECEIVER

FLOW = Flow("192.0.2.7", 40000, False, "192.0.2.1:5060")
VALUE = f"User-to-User: {RECEIVER};encoding=hex;content=gsmr-uui"
# Of each header: the first spelling is usual, and the others may be.
SPELLINGS = [
    [
        "Via: SIP/2.0/UDP 192.0.2.7:5070;branch=z9hG4bK1",
        "Via: SIP/2.0/UDP 192.0.2.7;rport;branch=z9hG4bK2",
        "Via: SIP/2.0/TCP MSC.example;branch=z9hG4bK3;rport",
        "Via: SIP/2.0/UDP [2001:db8::1]:5062;branch=z9hG4bK4",
        "Via: SIP/2.0/UDP 192.0.2.7;rport;branch=z9hG4bK5;rport",
        "Via: SIP/2.0/UDP 192.0.2.7:99999;branch=z9hG4bK6",
    ],
    [
        "From: <sip:+31840012345@msc;user=phone>;tag=a",
        "From: <sip:840012345@msc>;tag=a",
        "From: <sip:anonymous@anonymous.invalid>;tag=a",
        "From: <sip:+31840012345@msc>;tag=a ",
    ],
    ["To: <sip:1612@ac;user=gsmr>", "To: <sip:1612@ac>;tag=1", "t: <sip:1612@ac>"],
    ["Call-ID: one@msc", "Call-ID: two @msc", "Call-ID: "],
    ["CSeq: 1 INVITE", "CSeq: 007 INVITE", "CSeq: 1 BYE"],
    [VALUE, VALUE.replace(": 00", ": 0"), VALUE.replace(": 00", ": 01"), f"{VALUE}, {VALUE}"],
    ["Content-Length: 0", "Content-Length: 3", "Content-Length: 9"],
    ["Max-Forwards: 70", "Require: resource-priority", "Require: gsmr", "Timestamp: 5"],
    ["Contact: <sip:msc>", "Content-Type: application/sdp", "Content-Type: application/ISUP"],
    [
        "Resource-Priority: q735.4",
        "P-Asserted-Identity: <sip:+31840099999@msc>",
        "P-Asserted-Identity: <sip:840099999@msc>",
        "Remote-Party-ID: <sip:+31840088888@msc>",
        " folded",
    ],
]


def invite(lines, body=b""):
    return "\r\n".join(["INVITE sip:1612@ac SIP/2.0", *lines, "", ""]).encode() + body


USUAL = invite(each[0] for each in SPELLINGS)


def variants(count):
    chance = random.Random(1612)
    for _ in range(count):
        lines = [chance.choice(each) if chance.random() < 0.3 else each[0] for each in SPELLINGS]
        if chance.random() < 0.3:
            lines.append(chance.choice(chance.choice(SPELLINGS)))
        chance.shuffle(lines)
        data = bytearray(invite(lines[chance.random() < 0.1 :], chance.choice([b"", b"v=0\r\n"])))
        if chance.random() < 0.4:
            data[chance.randrange(len(data))] = chance.choice(b'\0\t\n\r ,;:"<>=a0\x7f\xe9')
        yield bytes(data)


def test_the_parser_stores_and_answers_the_same():
    taken = 0
    for data in variants(10_000):
        if quick := Endpoint(486, 503).receive_usual(data, FLOW, 0):
            taken += 1
            transaction, message = Endpoint(486, 503).receive(data, FLOW, 0)
            assert asdict(quick[0]) == asdict(transaction), data
            answer, [row] = usual_arrivals(quick[1], data, FLOW)
            parsed_answer, [parsed_row] = arrivals(message, data, FLOW)
            assert (answer, row[1:]) == (parsed_answer, parsed_row[1:]), data
    assert 500 < taken < 9_500


@pytest.mark.parametrize("steps", [0, 1, 2], ids=["storing", "answered", "acknowledged"])
def test_a_repeated_invite_is_not_stored_again(steps):
    endpoint = Endpoint()
    transaction, _ = endpoint.receive_usual(USUAL, FLOW, 0)
    if steps > 0:
        endpoint.transactions.finish(transaction, Answer.ACK, 0)
    if steps > 1:
        endpoint.transactions.acknowledge(transaction, 0)
    assert endpoint.receive_usual(USUAL, FLOW, 1) is None
    assert endpoint.receive(USUAL, FLOW, 1) is None
    assert endpoint.transactions.outbox[-1][2].startswith(
        b"SIP/2.0 480" if steps else b"SIP/2.0 100"
    )


def test_a_call_that_is_to_be_connected_is_left_to_the_parser():
    assert Endpoint(200).receive_usual(USUAL, FLOW, 0) is None
