import re
import zlib
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acknowledgement_centre.calls.correlation import legs, signalled_calls
from acknowledgement_centre.confirmations.wire import hep, signalling
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse
from tests.calls.signalling.dialogues import INITIATOR, Dialogue

PACKET = hep.Packet(
    b"SIP", datetime(2026, 1, 1, 0, 0, 0, 250, UTC), ("192.0.2.1", 5060), ("192.0.2.2", 5061)
)
INVITE = Dialogue("71234501").sip("", "INVITE", *INITIATOR, to_tag="")
ADDRESSES = st.tuples(st.ip_addresses().map(str), st.integers(0, 65535))


def packet(*chunks):
    body = b"".join(
        vendor.to_bytes(2) + kind.to_bytes(2) + (6 + len(value)).to_bytes(2) + value
        for vendor, kind, value in chunks
    )
    return b"HEP3" + (6 + len(body)).to_bytes(2) + body


@st.composite
def damaged(draw, sound):
    data = bytearray(sound)
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 3))] = draw(st.binary(max_size=3))
    return bytes(data)


def read(sip, **profile):
    return signalling.read(parse(sip), signalling.Profile(**profile))


@given(st.binary(), st.integers(10**6, 2**32 * 10**6 - 1), ADDRESSES, ADDRESSES)
def test_what_is_encoded_is_decoded(payload, microseconds, source, destination):
    at = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=microseconds)
    sent = hep.Packet(payload, at, source, destination)
    assert hep.decode(hep.encode(sent)) == sent


def test_a_vendors_chunk_is_skipped_and_a_missing_time_is_none():
    assert hep.decode(packet((0, 15, b"SIP"), (7, 15, b"no"), (0, 99, b""))) == hep.Packet(
        b"SIP", None
    )


def test_a_compressed_payload_is_read_up_to_the_limit():
    assert hep.decode(packet((0, 16, zlib.compress(b"SIP")))).payload == b"SIP"
    with pytest.raises(hep.NotHep, match="over 65535"):
        hep.decode(packet((0, 16, zlib.compress(bytes(10**6)))))


def test_a_stream_may_come_an_octet_at_a_time():
    framer, raw = hep.Framer(), hep.encode(PACKET)
    assert [found for octet in raw * 2 for found in framer.feed(bytes([octet]))] == [raw, raw]
    assert not framer.partial


@pytest.mark.parametrize("data", [b"HEP3\0\0", b"\x02\x10\x02\x11\x13\xc4", b"INVITE sip:"])
def test_a_stream_that_is_not_hep_3_is_refused(data):
    with pytest.raises(hep.NotHep):
        list(hep.Framer().feed(data))


@settings(max_examples=300)
@given(
    damaged(hep.encode(PACKET))
    | st.lists(st.tuples(st.just(0), st.integers(0, 17), st.binary(max_size=17))).map(
        lambda chunks: packet(*chunks)
    )
)
def test_a_damaged_packet_is_read_or_refused(data):
    with suppress(hep.NotHep):
        hep.decode(data)
    with suppress(hep.NotHep):
        list(hep.Framer().feed(data))


@settings(max_examples=300)
@given(damaged(INVITE))
def test_a_damaged_message_gives_nothing_that_cannot_be_stored(data):
    with suppress(NotSip):
        if signal := read(data):
            assert re.fullmatch("[0-9]{8}", signal.gc_ref)
            assert "\0" not in signal.dispatcher + signal.call_id + signal.msisdn + signal.fnr


SIGNALS = st.builds(
    signalling.Signal,
    gc_ref=st.just("12345299"),
    call_id=st.sampled_from("12"),
    dispatcher=st.sampled_from("AB"),
    branch=st.sampled_from("xy"),
    dialogue=st.sampled_from("pq"),
    sequence=st.integers(1, 2),
    hops=st.integers(1, 2),
)


@given(st.lists(st.tuples(st.sampled_from([0, 1, 3, 30, 4000]), SIGNALS), max_size=12))
def test_any_messages_give_each_to_one_call_in_any_order(timed):
    seen = [legs.Seen(at, number, signal) for number, (at, signal) in enumerate(timed)]
    calls = signalled_calls.gather(legs.follow(seen))
    assert calls == signalled_calls.gather(legs.follow(reversed(seen)))
    held = [each.id for call in calls for leg in call.legs for each in leg.seen]
    assert sorted(held) == list(range(len(seen)))
    assert all(call.first <= call.end.at <= call.lasted_until for call in calls if call.end)


def test_an_invite_gives_the_reference_the_initiator_and_the_priority():
    signal = read(INVITE)
    assert (signal.gc_ref, signal.dispatcher, signal.pl_call) == ("12345299", "71234501", 5)
    assert (signal.msisdn, signal.fnr) == ("31840000001", "03120055501")


@pytest.mark.parametrize(
    "number", ["+5012345299", "501234529", "50123452990", "5112345299", "1612"]
)
def test_only_call_type_5_with_area_and_group_is_a_group_call(number):
    assert read(Dialogue("71234501", group=number).sip("", "INVITE")) is None


def test_the_number_and_the_priority_can_be_written_another_way():
    sip = Dialogue("desk%00-1", group="0315012345299").sip("", "INVITE", "X-Level: B", to_tag="")
    pattern = re.compile("(?:031)?50([0-9]{8})")
    signal = read(sip, group_number=pattern, priority_header="X-Level", priorities=("a", "b"))
    assert (signal.gc_ref, signal.dispatcher, signal.pl_call) == ("12345299", "desk-1", 4)
