import os
import socket
import subprocess
from contextlib import ExitStack, suppress

import pytest
from django.utils import timezone

from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.sip.tcp import MAX_CONNECTIONS
from acknowledgement_centre.confirmations.wire.sip.fields import top_via
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse
from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.models import Heartbeat
from acknowledgement_centre.health.readings import switches
from tests.confirmations.sip.peers import COMMAND, Peer, listening, verdict
from tests.confirmations.wire.samples import ACK, INITIATOR, NACK_2, mutations, request
from tests.support import wait_for

SEEDS = [request(method) for method in ("INVITE", "INVITE", "INVITE", "ACK", "CANCEL", "OPTIONS")]


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_an_invite_is_stored_once_as_it_came_before_it_is_acknowledged(listener, transport):
    invite, before = request(), timezone.now()
    with Peer(listener, transport) as peer:
        peer.send(invite)
        answer = peer.ask(invite)
        stored = Message.objects.get()
        assert (verdict(answer), peer.ask(invite)) == (ACK, answer)
        assert stored.peer == "{}:{}".format(*peer.socket.getsockname())
    assert (stored.raw, stored.uui) == (invite, bytes.fromhex(INITIATOR))
    assert (stored.msisdn, stored.transport) == ("31840000001", f"sip-{transport}")
    assert before <= stored.received_at <= timezone.now()
    assert Message.objects.count() == 1


@pytest.mark.parametrize(
    ("changes", "answer"),
    [
        ({"uri": "sip:4711@ac.test"}, ACK),
        ({"from_": "<sip:anonymous@anonymous.invalid>;tag=1"}, ACK),
        ({"from_": '"\0\xff" <sip:3\x001@a>;tag=1'}, ACK),
        ({"require": "precondition"}, ACK),
        ({"user_to_user": None}, NACK_2),
        ({"user_to_user": "00;encoding=\0\xff"}, NACK_2),
        ({"cseq": "one"}, NACK_2),
    ],
)
def test_an_odd_invite_is_evidence_too(listener, changes, answer):
    with Peer(listener) as peer:
        assert peer.confirm(**changes) == answer
    assert bool(Message.objects.get().fault) == (answer == NACK_2)


def test_it_beats(listener):
    assert wait_for(lambda: heartbeat.ages()).keys() == {"sip"}
    assert Heartbeat.objects.get().clock_offset is not None


def test_a_keep_alive_shows_that_the_switch_is_there(listener):
    with Peer(listener, source="127.0.0.77") as peer:
        assert peer.ask(request("OPTIONS")).startswith(b"SIP/2.0 200")
    wait_for(lambda: "127.0.0.77" in [switch.host for switch in switches.heard()])
    assert not Message.objects.exists()


def test_tcp_answers_a_keep_alive_single_bytes_and_a_client_that_has_finished_sending(listener):
    with Peer(listener, "tcp") as peer:
        peer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        peer.send(b"\r\n\r\n")
        assert peer.socket.recv(2) == b"\r\n"
        for octet in request(call="bytes"):
            peer.send(bytes([octet]))
        peer.socket.shutdown(socket.SHUT_WR)
        assert verdict(peer.final(b"bytes")) == ACK
        assert peer.read() == b""


def test_an_oversized_message_is_refused_and_its_connection_closed(listener):
    with Peer(listener, "tcp") as peer:
        assert peer.ask(request(content_length="70000")).startswith(b"SIP/2.0 513")
        assert peer.read() == b""


def test_idle_connections_shut_out_neither_a_working_switch_nor_a_new_one(listener):
    with ExitStack() as stack:
        switch = stack.enter_context(Peer(listener, "tcp"))
        assert switch.confirm() == ACK
        idle = [stack.enter_context(Peer(listener, "tcp")) for _ in range(MAX_CONNECTIONS)]
        assert idle[0].read() == b""
        assert switch.confirm() == stack.enter_context(Peer(listener, "tcp")).confirm() == ACK


def answered_at_its_source(data):
    """Any other datagram would have its answer sent to a port that is not this test's."""
    with suppress(NotSip):
        via = top_via(parse(data))
        return via is None or "rport" in via.parameters
    return True


def test_fuzzed_datagrams_neither_stall_it_nor_poison_a_commit(listener):
    with Peer(listener) as noise, Peer(listener) as peer:
        for number, data in enumerate(filter(answered_at_its_source, mutations(SEEDS, 3000, 1))):
            noise.send(data)
            if number % 25 == 0:
                assert peer.confirm() == ACK
        assert peer.confirm() == ACK
    assert Message.objects.filter(answer="NACK-2").count() > 100


def test_fuzzed_streams_neither_stall_it_nor_poison_a_commit(listener):
    with Peer(listener, "tcp") as peer, ExitStack() as stack:
        noises = [stack.enter_context(Peer(listener, "tcp")) for _ in range(100)]
        for seed, noise in enumerate(noises):
            with suppress(OSError):
                noise.send(b"".join(mutations(SEEDS, 15, seed)))
                noise.socket.shutdown(socket.SHUT_WR)
            assert peer.confirm() == ACK
        for noise in noises:  # until all of it is stored, or the rest would reach the next test
            while noise.read():
                pass
        assert peer.confirm() == ACK
    assert Message.objects.filter(answer="NACK-2").count() > 50


def test_only_listed_peers_are_heard(transactional_db):
    with listening(AC_SIP_PEERS="192.0.2.0/24, 127.0.0.2") as listener:
        with Peer(listener, "tcp") as stranger:
            assert stranger.read() == b""
        with Peer(listener) as stranger, Peer(listener, source="127.0.0.2") as switch:
            stranger.send(request())
            assert switch.confirm() == ACK
            stranger.socket.setblocking(False)
            with pytest.raises(BlockingIOError):
                stranger.read()
    assert Message.objects.get().peer.startswith("127.0.0.2:")


def test_it_listens_on_ipv6(transactional_db):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("needs IPv6 on the loopback interface")
    with listening("::1", AC_SIP_STATUS="603") as listener:
        for transport in ("udp", "tcp"):
            with Peer(listener, transport) as peer:
                answer = peer.ask(request())
            assert answer.startswith(b"SIP/2.0 603 Decline")
            assert (verdict(answer), b";received=::1" in answer) == (ACK, True)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({}, "Address already in use"),
        ({"AC_SIP_PEERS": "switch"}, "AC_SIP_PEERS must"),
        ({"AC_SIP_STATUS": "180"}, "AC_SIP_STATUS must"),
        ({"AC_SIP_STATUS": "503"}, "drops the ACK"),
    ],
)
def test_a_busy_port_or_a_bad_setting_gets_one_line(listener, variables, message):
    env = os.environ | {"AC_SIP_ADDRESS": "{}:{}".format(*listener.address)} | variables
    done = subprocess.run(COMMAND, env=env, capture_output=True, text=True, timeout=60)
    [line] = done.stderr.splitlines()
    assert (done.returncode, message in line) == (1, True)
