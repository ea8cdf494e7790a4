"""However a switch spells a confirmation, it is read, and answered in the same form."""

import re
from base64 import b64encode

import pytest

from acknowledgement_centre.confirmations.sip.arrivals import arrivals
from acknowledgement_centre.confirmations.wire.sip import bodies
from acknowledgement_centre.confirmations.wire.sip.carriage import carried
from acknowledgement_centre.confirmations.wire.sip.endpoint import Endpoint
from acknowledgement_centre.confirmations.wire.sip.message import parse
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.sip.shedding import refusal
from acknowledgement_centre.confirmations.wire.uui import Answer
from tests.confirmations.wire.samples import INITIATOR, RECEIVER, iam, mutations, request, sip_i

FLOW = Flow("192.0.2.7", 5060, False, "192.0.2.1:5060")
BARE = RECEIVER[2:]
FORMS = [
    ("User-to-User", f"{BARE};pd=00", "0200;pd=00"),
    ("User-to-User", f'"{BARE}";PD=0;encoding=hex', "0200;encoding=hex;pd=0"),
    ("User-to-User", f"{RECEIVER};pd=00", "000200;pd=00"),
    ("X-UserToUser", f"{BARE};pd=0", "0200;pd=0"),
    ("X-UserToUser", RECEIVER, "000200;encoding=hex"),
    ("User-to-User", f"{RECEIVER};purpose=isdn-uui", "000200;encoding=hex;purpose=isdn-uui"),
]


def spelled(name, value):
    return request(user_to_user=value).replace(b"User-To-User", name.encode())


def exchange(data, endpoint=None, verdict=None):
    """What would be stored, and the answer."""
    endpoint = endpoint or Endpoint()
    transaction, invite = endpoint.receive(data, FLOW, 0)
    answer, rows = arrivals(invite, data, FLOW)
    endpoint.transactions.finish(transaction, verdict or answer, 0)
    return rows, parse(endpoint.transactions.outbox.pop()[2])


@pytest.mark.parametrize(("name", "value", "answered"), FORMS)
def test_a_header_is_read_and_answered_in_its_own_form(name, value, answered):
    [row], answer = exchange(spelled(name, value))
    assert (row.uui.hex().upper(), row.answer) == (RECEIVER, "ACK")
    assert {k: v for k, v in answer.headers.items() if "user" in k} == {name.lower(): [answered]}
    _, shed = refusal(spelled(name, value), FLOW, 500)
    assert parse(shed).first(name.lower()) == answered.replace("0200", "0201")


@pytest.mark.parametrize(
    "data",
    [
        sip_i(iam()),
        sip_i(iam(), alone=True),
        sip_i(iam()[:-1]),
        sip_i(b64encode(iam()), alone=True, content_transfer_encoding="base64"),
    ],
    ids=["multipart", "alone", "no end marker", "base64"],
)
def test_an_iam_is_read_and_answered_with_a_release(data):
    [row], answer = exchange(data)
    assert (row.uui.hex().upper(), row.msisdn, row.answer) == (RECEIVER, "31840000077", "ACK")
    assert answer.first("content-type") == "application/ISUP;version=itu-t92+"
    assert (answer.status, answer.body.hex()) == (480, "0c0204028090200300020000")
    assert "user-to-user" not in answer.headers
    assert carried(answer).contents == [Answer.ACK.uui]


def test_a_header_beside_an_iam_is_stored_too_unless_it_says_the_same():
    rows, answer = exchange(sip_i(iam(), user_to_user=INITIATOR))
    assert [row.uui.hex().upper() for row in rows] == [INITIATOR, RECEIVER]
    assert answer.body
    assert answer.first("user-to-user").startswith("000200")
    assert len(exchange(sip_i(iam(), user_to_user=RECEIVER))[0]) == 1


def test_another_iam_under_the_same_identifiers_is_not_taken_for_a_retransmission():
    endpoint = Endpoint()
    for uui in (RECEIVER, INITIATOR):
        assert exchange(sip_i(iam(uui), call="same"), endpoint)[0][0].uui.hex().upper() == uui


def many_parts(count):
    parts = "--b\r\n\r\n\r\n" * count + "--b\r\nContent-Type: application/isup\r\n\r\n"
    body = parts + iam().decode("latin-1") + "\r\n--b--"
    return request(body=body, content_type="multipart/mixed;boundary=b", user_to_user=None)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (sip_i(iam(None)), "Neither a header nor the ISUP"),
        (sip_i(iam()[:-5]), "past the end"),
        (spelled("User-to-User", f"{BARE};pd=04"), "discriminator is 04"),
        (spelled("User-to-User", f"{BARE};pd=x"), "not an octet"),
        (many_parts(bodies.MAX_PARTS), "no User-to-User"),
    ],
    ids=["no element", "cut", "other discriminator", "no discriminator", "parts"],
)
def test_what_holds_no_confirmation_gets_nack_2_with_the_reason(data, reason):
    [row], answer = exchange(data)
    assert (row.answer, reason in row.fault) == ("NACK-2", True)
    assert carried(answer).contents == [Answer.NACK_2.uui]


def test_the_last_part_within_the_limit_is_read():
    assert exchange(many_parts(bodies.MAX_PARTS - 1))[0][0].answer == "ACK"


def test_a_required_precondition_gets_420_which_carries_the_ack():
    [row], answer = exchange(request(require="precondition, 100rel"))
    assert (answer.status, answer.first("unsupported"), row.answer) == (420, "precondition", "ACK")
    assert carried(answer).contents == [Answer.ACK.uui]


@pytest.mark.parametrize("status", [480, 200])
def test_nack_1_alone_has_its_own_status_and_opens_no_call(status):
    endpoint = Endpoint(status, 500)
    statuses = {each: exchange(request(call=each), endpoint, each)[1].status for each in Answer}
    assert statuses == {Answer.ACK: status, Answer.NACK_1: 500, Answer.NACK_2: status}
    endpoint.receive(request("ACK", call=Answer.NACK_1), FLOW, 0)
    assert endpoint.transactions.outbox == []


@pytest.mark.parametrize("status", [480, 200])
def test_no_bytes_crash_the_readers_or_spoil_an_answer(status):
    seeds = [sip_i(iam()), sip_i(iam(), alone=True), *(spelled(*form[:2]) for form in FORMS[:4])]
    seeds += [request(p_asserted_identity="<sip:0318400;phone-context=+31@a;user=gsmr>, tel:8")]
    endpoint = Endpoint(status)
    for data in mutations(seeds, 4000, seed=status):
        if new := endpoint.receive(data, FLOW, 0):
            verdict, rows = arrivals(new[1], data, FLOW)
            assert re.fullmatch("[0-9]*", rows[0].msisdn)
            endpoint.transactions.finish(new[0], verdict, 0)
            assert carried(parse(endpoint.transactions.outbox[-1][2])).contents[0] == verdict.uui
