import math
import select
import socket

from acknowledgement_centre.confirmations.sip.backlog import Backlog, fullness
from acknowledgement_centre.confirmations.sip.options import Options
from acknowledgement_centre.confirmations.sip.switchboard import Switchboard
from acknowledgement_centre.confirmations.sip.udp import Datagrams
from tests.confirmations.sip.peers import verdict
from tests.confirmations.wire.samples import NACK_1, request


def turns(backlog, full, start, end):
    """A turn every 10 ms."""
    return [backlog.must_shed(full, now / 100) for now in range(start * 100, end * 100)]


def test_bursts_of_two_seconds_are_never_shed():
    backlog = Backlog(2**25)
    for start in (0, 4, 8):
        assert not any(turns(backlog, 1.0, start, start + 2))
        assert not any(turns(backlog, 0.0, start + 2, start + 4))


def test_a_lasting_backlog_is_shed_but_never_wholly_and_only_while_it_lasts():
    backlog = Backlog(2**25)
    turns(backlog, 0.5, 0, 3)
    assert turns(backlog, 0.5, 3, 7).count(False) == 400 // 16
    assert not backlog.must_shed(0.1, 7.0)
    assert backlog.must_shed(0.5, 7.1)  # a moment's relief does not earn another two seconds


def test_a_small_buffer_is_shed_only_when_it_is_nearly_full():
    backlog = Backlog(2 * 212_992)  # what Linux grants by default
    assert not any(turns(backlog, 0.8, 0, 10))
    assert any(turns(backlog, 1.0, 10, 13))


def test_the_kernel_says_how_full_the_buffer_is():
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)
        udp.bind(("127.0.0.1", 0))
        assert fullness(udp) == 0
        for _ in range(200):
            udp.sendto(b"x" * 1000, udp.getsockname())
        assert fullness(udp) > 0.9


def test_while_it_sheds_an_invite_gets_nack_1_unstored_and_options_503(monkeypatch):
    monkeypatch.setattr(Backlog, "must_shed", lambda *_: True)
    switchboard = Switchboard(Options.from_settings())
    switchboard.readiness.stored(math.inf)
    with socket.socket(type=socket.SOCK_DGRAM) as udp, socket.socket(type=udp.type) as switch:
        udp.bind(("127.0.0.1", 0))
        udp.setblocking(False)
        switch.settimeout(30)
        datagrams, answers = Datagrams(udp, switchboard), []
        for message in (request(), request("OPTIONS")):
            switch.sendto(message, udp.getsockname())
            select.select([udp], [], [], 30)
            datagrams.read()
            answers.append(switch.recv(4096))
    assert verdict(answers[0]) == NACK_1
    assert answers[1].startswith(b"SIP/2.0 503")
    assert switchboard.commits.idle
