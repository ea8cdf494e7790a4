"""Expected values are those of RFC 3261. Our answers are read back with sipmessage."""

import re

import pytest
import sipmessage

from acknowledgement_centre.confirmations.wire.sip import transactions
from acknowledgement_centre.confirmations.wire.sip.carriage import caller
from acknowledgement_centre.confirmations.wire.sip.endpoint import Endpoint
from acknowledgement_centre.confirmations.wire.sip.recent import Recent
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.uui import Answer
from tests.confirmations.wire.samples import ACK, RECEIVER, mutations, request, uui_value

UDP = Flow("192.0.2.7", 40000, False, "192.0.2.1:5060")
TCP = UDP._replace(reliable=True)
BACKING_OFF = [0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5]


class Talk:
    """An endpoint on a clock of our own."""

    def __init__(self, status=480, flow=UDP):
        self.endpoint, self.flow, self.now, self.taken = Endpoint(status), flow, 0.0, []

    def send(self, data, store=True):
        if new := self.endpoint.receive(data, self.flow, self.now):
            self.taken.append(new[0])
            if store:
                return self.commit()
        return self.heard()

    def commit(self):
        self.endpoint.transactions.finish(self.taken[-1], Answer.ACK, self.now)
        return self.heard()

    def heard(self):
        sent, self.endpoint.transactions.outbox = self.endpoint.transactions.outbox, []
        self.ports = [port for _, port, _ in sent]
        return [sipmessage.Message.parse(data) for _, _, data in sent]

    def wait(self, seconds):
        start, heard = self.now, []
        while self.now < start + seconds:
            self.now += 0.01
            self.endpoint.tick(self.now)
            heard += [(self.now - start, message) for message in self.heard()]
        return heard


def following(method, answer, **changes):
    return request(method, call=answer.call_id, to=answer.headers["To"], **changes)


def test_an_invite_is_released_with_its_verdict_only_after_the_commit():
    talk = Talk()
    assert talk.send(request(call="a", require="100rel, resource-priority"), store=False) == []
    [answer] = talk.commit()
    assert (answer.code, answer.call_id, str(answer.cseq)) == (480, "a", "1 INVITE")
    assert answer.headers["User-to-User"] == uui_value(ACK)
    assert answer.headers["Reason"] == "Q.850;cause=16"
    assert answer.to_address.parameters["tag"]


@pytest.mark.parametrize(
    ("sent", "answered"),
    [
        (";content=isdn-uui;purpose=isdn-uui", ";encoding=hex;purpose=isdn-uui;content=isdn-uui"),
        (";encoding=hex", ";encoding=hex"),
        (';Content="GSMR-UUI";purpose=other', ";encoding=hex;content=gsmr-uui"),
        (", 00;content=gsmr-uui", ";encoding=hex;content=gsmr-uui"),
    ],
)
def test_a_verdict_names_no_content_that_the_switch_did_not(sent, answered):
    invite, accepting = request(user_to_user=RECEIVER + sent), Talk(200)
    [refusal], [ok] = Talk().send(invite), accepting.send(invite)
    [bye] = accepting.send(following("ACK", ok))
    assert {each.headers["User-to-User"] for each in (refusal, ok, bye)} == {ACK + answered}


@pytest.mark.parametrize("status", [480, 200])
def test_a_repeated_invite_is_stored_once_and_gets_the_same_answer(status):
    talk, invite = Talk(status), request()
    talk.send(invite, store=False)
    assert [answer.code for answer in talk.send(invite)] == [100]
    [first] = talk.commit()
    [before_ack] = talk.send(invite)
    talk.send(following("ACK", first))
    talk.wait(31)
    [after_ack] = talk.send(invite)
    assert bytes(first) == bytes(before_ack) == bytes(after_ack)
    assert len(talk.taken) == 1


def test_another_confirmation_under_the_same_identifiers_is_stored_too():
    talk = Talk()
    for _ in range(2):
        talk.send(request(call="a"))
        talk.send(request(call="a", user_to_user=RECEIVER))
        talk.send(request(call="a", p_asserted_identity="<tel:+4917>"))
    assert len(talk.taken) == 3


def test_slow_storing_earns_one_trying_within_200_ms():
    talk = Talk()
    talk.send(request(), store=False)
    [(when, answer)] = talk.wait(3)
    assert (answer.code, when <= 0.2) == (100, True)


def test_trying_repeats_the_timestamp():  # 8.2.6.1
    talk = Talk()
    talk.send(request(timestamp="54.3"), store=False)
    [(_, trying)] = talk.wait(1)
    assert trying.headers["Timestamp"] == "54.3"


@pytest.mark.parametrize(("flow", "times"), [(UDP, BACKING_OFF), (TCP, [])])
def test_timer_g_repeats_the_answer_over_udp_until_timer_h(flow, times):
    talk = Talk(flow=flow)
    talk.send(request())
    assert [when for when, _ in talk.wait(40)] == pytest.approx(times, abs=0.3)
    assert not talk.endpoint.transactions.answered


@pytest.mark.parametrize("names", ["both", "tag", "branch"])
def test_an_ack_stops_timer_g(names):
    talk = Talk()
    [answer] = talk.send(request(call="a"))
    acks = {
        "both": following("ACK", answer),
        "tag": following("ACK", answer, via="SIP/2.0/UDP a.test;branch=new").replace(b"To:", b"t:"),
        "branch": request("ACK", call="a"),
    }
    assert talk.send(acks[names]) == talk.wait(2) == []


def test_cancel_ends_a_waiting_invite_and_leaves_an_answered_one_alone():
    talk = Talk()
    talk.send(request(call="a"), store=False)
    done, ended = talk.send(request("CANCEL", call="a"))
    assert [(a.code, a.cseq.method) for a in (done, ended)] == [(200, "CANCEL"), (487, "INVITE")]
    assert done.to_address == ended.to_address
    assert talk.commit() == []
    talk.send(request(call="b"))
    assert [answer.code for answer in talk.send(request("CANCEL", call="b"))] == [200]


@pytest.mark.parametrize(
    ("data", "status", "header"),
    [
        (request("OPTIONS"), 200, "Allow"),
        (request("REGISTER"), 405, "Allow"),
        (request("DANCE"), 501, "Allow"),
        (request("BYE", to="<sip:1612@a>;tag=1"), 481, "To"),
        (request("CANCEL"), 481, "To"),
        (request(to="<sip:1612@a>;tag=1", user_to_user=None), 481, "To"),
        (request(to="<sip:1612@a>;tag=1"), 481, "User-to-User"),
        (request(call_id=None), 400, "Warning"),
        (request(via=None), 400, "Warning"),
        (request(cseq="1 BYE"), 400, "Warning"),
        (request(content_length="9"), 400, "Warning"),
        (request(require="precondition"), 420, "Unsupported"),
        (request().replace(b"SIP/2.0\r", b"SIP/3.0\r"), 505, "To"),
    ],
    ids=lambda value: value[:6] if isinstance(value, bytes) else None,
)
def test_other_requests_get_the_status_that_the_rfc_names(data, status, header):
    [answer] = Talk().send(data)
    assert answer.code == status
    assert answer.headers[header]


@pytest.mark.parametrize(
    ("host", "sent", "stamped", "port"),
    [
        ("192.0.2.7", "192.0.2.7:5070", "192.0.2.7:5070", 5070),
        ("192.0.2.7", "a.test;maddr=b.test", "a.test;maddr=b.test;received=192.0.2.7", 5060),
        ("192.0.2.7", "a.test:5070;rport", "a.test:5070;rport=40000;received=192.0.2.7", 40000),
        ("2001:db8::7", "[2001:db8::8]:5070", "[2001:db8::8]:5070;received=2001:db8::7", 5070),
    ],
)
def test_the_top_via_is_stamped_and_decides_the_port(host, sent, stamped, port):
    talk = Talk(flow=UDP._replace(host=host))
    vias = [f"SIP/2.0/UDP {sent}, SIP/2.0/TCP b.test", "SIP/2.0/UDP c.test"]
    [answer] = talk.send(request(via=vias))
    assert answer.headers.getlist("Via") == [f"SIP/2.0/UDP {stamped}, SIP/2.0/TCP b.test", vias[1]]
    assert talk.ports == [port]


def test_a_200_declines_the_media_and_its_ack_brings_a_bye_until_that_is_answered():
    talk = Talk(200)
    routes = ["<sip:p1.test;lr>", "<sip:p2.test;lr>"]
    [ok] = talk.send(request(body="v=0\r\nm=audio 4000 RTP/AVP 8 0\r\n", record_route=routes))
    assert ok.body.endswith(b"m=audio 0 RTP/AVP 8\r\n")
    assert (ok.contact[0].uri.host, ok.headers.getlist("Record-Route")) == ("192.0.2.1", routes)
    [bye] = talk.send(following("ACK", ok, via="SIP/2.0/UDP a.test;branch=z9hG4bKnew"))
    assert (bye.method, str(bye.uri)) == ("BYE", "sip:gateway@switch.test")
    assert (bye.from_address, bye.to_address) == (ok.to_address, ok.from_address)
    assert bye.headers.getlist("Route") == routes
    assert bye.headers["User-to-User"] == ok.headers["User-to-User"] == uui_value(ACK)
    assert [message.method for _, message in talk.wait(2)] == ["BYE", "BYE"]
    talk.send(b"SIP/2.0 200 OK\r\n" + bytes(bye).partition(b"\r\n")[2])
    assert talk.wait(10) == []


def test_a_200_without_an_ack_is_repeated_even_over_tcp_and_then_hung_up():
    talk = Talk(200, TCP)
    talk.send(request())
    heard = talk.wait(70)
    assert [when for when, _ in heard] == pytest.approx([*BACKING_OFF, 32], abs=0.3)
    assert heard[-1][1].method == "BYE"
    assert not talk.endpoint.transactions.answered


def test_the_peer_may_hang_up_first_and_repeat_its_bye():
    talk = Talk(200)
    [ok] = talk.send(request())
    bye = following("BYE", ok, cseq="2 BYE")
    assert [answer.code for answer in talk.send(bye) + talk.send(bye)] == [200, 200]
    assert talk.wait(2) == []


def test_answers_that_nobody_acknowledges_are_bounded_but_not_stored_twice(monkeypatch):
    monkeypatch.setattr(transactions, "MAX_UNACKNOWLEDGED_BYTES", 10_000)
    talk, invites = Talk(), [request() for _ in range(100)]
    for invite in invites * 2:
        assert len(talk.send(invite)) == 1
    assert len(talk.taken) == 100
    assert len(talk.endpoint.transactions.answered) < 10


def test_the_memory_of_outcomes_is_bounded_in_size_and_time():
    recent = Recent(lifetime=32, capacity=10)
    for key in range(1005):
        recent.put(key, True)
    assert len(recent) < 20
    recent.tick(32)
    assert recent.get(1004)
    recent.tick(64)
    assert len(recent) == 0


@pytest.mark.parametrize("status", [480, 200])
def test_no_bytes_crash_it_or_add_a_line_or_a_control_character_to_an_answer(status):
    seeds = [request(method) for method in ("ACK", "CANCEL", "BYE", "OPTIONS")]
    seeds += [request(require="x", record_route="<sip:p>"), request(body="m=audio 1 RTP/AVP 8")] * 3
    names = "Via|From|To|Call-ID|CSeq|Reason|User-to-User|Warning|Unsupported|Allow|Accept"
    names += "|Supported|Contact|Record-Route|Route|Max-Forwards|Content-Type|Content-Length"
    text = r"[^\x00-\x08\x0a-\x1f\x7f]*\r\n"
    clean = re.compile(rf"(SIP/2.0|BYE) {text}(({names}): {text})+\r\n(\w={text})*")
    endpoint = Endpoint(status)
    for number, data in enumerate(mutations(seeds, 8000, seed=status)):
        if new := endpoint.receive(data, TCP, number):
            assert re.fullmatch("[0-9]*", caller(new[1]))
            endpoint.transactions.finish(new[0], Answer.ACK, number)
        endpoint.tick(number)
    assert len(endpoint.transactions.outbox) > 4000
    for _, _, answer in endpoint.transactions.outbox:
        assert clean.fullmatch(answer.decode()), answer
