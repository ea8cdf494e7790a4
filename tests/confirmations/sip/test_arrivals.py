"""Which User-to-User values (RFC 7433) become evidence."""

import pytest

from acknowledgement_centre.confirmations.sip.arrivals import arrivals
from acknowledgement_centre.confirmations.wire.sip.message import parse
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from tests.confirmations.wire.samples import INITIATOR, RECEIVER, request, uui_value


def rows(value, **changes):
    raw = request(user_to_user=value, **changes)
    return arrivals(parse(raw), raw, Flow("192.0.2.7", 5060, False, "192.0.2.1:5060"))[1]


@pytest.mark.parametrize(
    "value",
    [
        RECEIVER,
        uui_value(RECEIVER.lower()),
        f'"{RECEIVER}" ; Encoding = HEX ;\r\n content="gsmr-uui";purpose=isdn-uui',
        f"{RECEIVER};content=isdn-uui",
        f'"a,b";content=other, {uui_value(RECEIVER)}',
        [uui_value("000500"), "zz", uui_value(RECEIVER), uui_value(RECEIVER)],
        [f"{INITIATOR};content=other", INITIATOR, uui_value(RECEIVER)],
    ],
)
def test_the_confirmation_is_found_however_it_is_written(value):
    assert [(row.uui.hex().upper(), row.answer) for row in rows(value)] == [(RECEIVER, "ACK")]


def test_one_ack_never_covers_a_confirmation_that_was_not_stored():
    found = rows([uui_value(INITIATOR), uui_value(RECEIVER)])
    assert [row.uui.hex().upper() for row in found] == [INITIATOR, RECEIVER]


@pytest.mark.parametrize(
    ("value", "uui", "reason"),
    [
        (None, None, "no User-to-User"),
        ("", None, "no User-to-User"),
        (uui_value("0G"), None, "hexadecimal"),
        (uui_value("000"), None, "hexadecimal"),
        ("AAIA;encoding=base64", None, "'base64'"),
        (f"{RECEIVER};content=other", None, "content gsmr-uui"),
        ([RECEIVER] * 11, None, "the limit is 10"),
        (uui_value("00020D01"), b"\0\2\r\1", "1 of 13 octets"),
    ],
)
def test_what_cannot_be_understood_is_kept_with_the_reason(value, uui, reason):
    [row] = rows(value)
    assert (row.answer, row.uui) == ("NACK-2", uui)
    assert reason in row.fault


def test_a_malformed_invite_is_kept_but_not_believed():
    [row] = rows(RECEIVER, call_id=None)
    assert (row.answer, row.fault) == ("NACK-2", "The INVITE is malformed. Call-ID is missing.")
