import pytest
import sipmessage
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.confirmations.wire.sip import carriage, fields
from acknowledgement_centre.confirmations.wire.sip.framing import PING, Framer, Unframeable
from acknowledgement_centre.confirmations.wire.sip.message import MAX_SIZE, parse
from tests.confirmations.wire.samples import request

tokens = st.text("abcXYZ019-._", min_size=1, max_size=12)
hosts = st.sampled_from(["switch.test", "192.0.2.7", "[2001:db8::7]"])


@given(
    hosts,
    st.none() | st.integers(1, 65535),
    st.tuples(tokens, tokens, tokens),
    st.sampled_from(["", "Cab ", '"Cab, 7; tag=no" ']),
    st.text("0123456789", min_size=1, max_size=15),
    st.integers(0, 2**31 - 1),
    st.booleans(),
)
def test_sipmessage_reads_the_same(host, port, names, display, number, sequence, compact):
    branch, tag, call = names
    sent_by = f"{host}:{port}" if port else host
    data = request(
        call=call,
        via=[f"SIP/2.0/TCP {sent_by};branch={branch}, SIP/2.0/UDP b.test", "SIP/2.0/UDP c.test"],
        from_=f"{display}<sip:{number}@{host};user=phone>;tag={tag}",
        cseq=f"{sequence} INVITE",
        body="v=0\r\n",
    )
    if compact:
        for name, letter in {b"Via": b"v", b"From": b"f", b"Call-Id": b"i", b"To": b"t"}.items():
            data = data.replace(b"\n%s:" % name, b"\n%s:" % letter)
    ours, theirs = parse(data), sipmessage.Message.parse(data)
    via, their_via = fields.top_via(ours), theirs.via[0]
    assert (ours.fault, ours.method, ours.body) == ("", theirs.method, theirs.body)
    assert (ours.first("call-id"), ours.sequence) == (theirs.call_id, theirs.cseq.sequence)
    assert (via.host, via.port) == (their_via.host.strip("[]"), their_via.port)
    assert via.parameters["branch"] == their_via.parameters["branch"]
    assert len(fields.items(ours.headers["via"])) == len(theirs.via)
    assert fields.tag(ours.first("from")) == theirs.from_address.parameters["tag"]
    assert carriage.caller(ours) == theirs.from_address.uri.user


def test_folding_case_and_bare_line_feeds_change_nothing():
    plain = request()
    odd = plain.replace(b"Cseq: 1 INVITE", b"cSEQ  :\r\n 1\r\n\tINVITE")
    assert (
        parse(odd) == parse(odd.replace(b"\r\n", b"\n")) == parse(b"\r\n" + plain) == parse(plain)
    )


@pytest.mark.parametrize(
    ("asserted", "caller", "msisdn"),
    [
        (None, "<sip:+31840000001@a;user=phone>;tag=1", "31840000001"),
        (None, "sip:0840000001@a;tag=1", "0840000001"),
        (None, "<tel:+31-84-(000).0001;phone-context=a>", "31840000001"),
        (None, "<sips:%2B3184;isub=7@a>", "3184"),
        (None, r'"\"<sip:666@a>, 7" <sip:3184@a>', "3184"),
        ("<tel:+4917>", "<sip:3184@a>", "4917"),
        ('"Cab" <sip:cab7@a>, <tel:+4917>', "<sip:3184@a>", "4917"),
        ("<sip:gateway@a>", "<sip:3184@a>", "3184"),
        (None, '"Anonymous" <sip:anonymous@anonymous.invalid>', ""),
        (None, "<sip:192.0.2.7>", ""),
        (None, "<sip:31%0084@a>", ""),
    ],
)
def test_the_msisdn_is_the_asserted_identity_or_else_from(asserted, caller, msisdn):
    assert carriage.caller(parse(request(p_asserted_identity=asserted, from_=caller))) == msisdn


@given(st.integers(1, 900))
def test_a_stream_gives_the_same_messages_however_it_is_cut(size):
    compact = request(call="b", body="abc", content_length=None, l="\r\n 3")
    messages = [request(call="a", body="x\r\n\r\ny"), PING, compact, request("ACK", call="a")]
    stream = b"\r\n" + b"".join(messages)
    for step in (1, size):
        framer = Framer()
        pieces = [stream[at : at + step] for at in range(0, len(stream), step)]
        assert [message for piece in pieces for message in framer.feed(piece)] == messages
        assert not framer.partial


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"content_length": "-1"}, 400),
        ({"content_length": ["0", "4"]}, 400),
        ({"content_length": str(MAX_SIZE)}, 513),
        ({"content_length": "9" * 5000}, 513),
        ({"subject": "x" * MAX_SIZE}, 513),
    ],
)
def test_a_stream_without_a_usable_length_is_given_up(changes, status):
    with pytest.raises(Unframeable) as refusal:
        list(Framer().feed(request(**changes)))
    assert refusal.value.status == status
