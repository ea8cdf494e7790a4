import socket

import pytest

from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from harness.osmo import Peer, osmo_bsc, write
from sectors.broadcast.wire import cbsp
from tests.support import wait_for

A, B, NO_CHANNEL, STRANGER = (1, 11171), (1, 11172), (1, 11173), (1, 9)
DATA_LOST = cbsp.Restart(cells=(cbsp.ALL_CELLS,), data_lost=True)


def named(*cells):
    return tuple(cbsp.CellId(*cell) for cell in cells)


def sent(peer, cell):
    return peer.ask(cbsp.StatusQuery(old_serial=0x10, cells=named(cell))).counts[0].sent


@pytest.fixture
def bsc():
    with SimulatedBsc([A, B], speed=0) as controller:
        yield controller


@pytest.fixture
def peer(bsc):
    with Peer.to(bsc) as link:
        assert link.receive() == DATA_LOST
        yield link


def test_it_answers_as_osmo_bsc_does_and_holds_the_same_pages():
    cells, everything = [A, B, NO_CHANNEL], named(A, B, NO_CHANNEL, STRANGER)
    requests = [
        write([A]),
        write([A]),
        write([A], serial=0x11, old=0x10),
        write([STRANGER, B, NO_CHANNEL], serial=0x11),
        write(cells, serial=0x12, old=0x15),
        write([A, NO_CHANNEL], serial=0x12, old=0x11),
        write([A], serial=0x12, old=0x12),
        cbsp.StatusQuery(old_serial=0x12, cells=everything),
        cbsp.StatusQuery(old_serial=0x12, cells=named(A)),
        write([A], serial=0x13),
        write([A], serial=0x14, period=1),
        cbsp.Kill(old_serial=0x12, cells=everything),
        cbsp.Kill(old_serial=0x11, cells=(cbsp.ALL_CELLS,)),
        write([(1, None)]),
        write([(None, 11171)], serial=0x18),
        cbsp.Reset(cells=named(B, NO_CHANNEL, STRANGER)),
        cbsp.Reset(cells=named(A)),
        write([B], period=1024),
        cbsp.Reset(cells=(cbsp.ALL_CELLS,)),
        cbsp.KeepAlive(),
    ]
    with (
        osmo_bsc(cells, without_channel=[NO_CHANNEL]) as real,
        SimulatedBsc(cells, speed=0) as simulated,
        Peer.to(real) as theirs,
        Peer.to(simulated) as ours,
    ):
        simulated.refuse(NO_CHANNEL)
        assert ours.frame() == theirs.frame()
        for request in requests:
            assert ours.ask(request) == theirs.ask(request), request
            for cell in cells:
                held = [{(p.serial, p.period) for p in c.pages(cell)} for c in (simulated, real)]
                assert held[0] == held[1], request


@pytest.mark.parametrize("make", [SimulatedBsc, osmo_bsc])
def test_it_dials_from_its_own_address_and_has_no_pages_after_a_restart(make):
    with socket.create_server(("127.0.0.1", 0)) as centre:
        centre.settimeout(30)
        with make([A], address="127.0.48.9", centre=centre.getsockname()) as controller:
            for _ in range(2):
                link, (source, _) = centre.accept()
                with Peer(link) as peer:
                    assert (source, peer.receive()) == ("127.0.48.9", DATA_LOST)
                    assert isinstance(peer.ask(write([A])), cbsp.WriteReplaceComplete)
                    controller.restart()


def test_only_a_cell_whose_transmitter_is_up_counts_broadcasts(bsc, peer):
    bsc.transmitter(B, up=False)
    assert peer.receive().failures[0].cause == 0x0A
    assert isinstance(peer.ask(write([A, B])), cbsp.WriteReplaceComplete)
    bsc.advance(30)  # three periods of 9.415 s
    assert (sent(peer, A), sent(peer, B)) == (3, 0)
    assert bsc.on_air() == {A: ["120000000"]}
    bsc.transmitter(B, up=True)
    assert peer.receive() == cbsp.Restart(cells=named(B), data_lost=False)
    bsc.advance(10)
    assert sent(peer, B) == 1


def test_zero_broadcasts_is_one(bsc, peer):
    peer.ask(write([A], broadcasts=0))
    peer.ask(write([B], broadcasts=2))
    bsc.advance(10)
    assert list(bsc.on_air()) == [B]


def test_a_refused_replace_has_removed_the_old_page(bsc, peer):
    peer.ask(write([A]))
    bsc.refuse(A, cbsp.Cause.BSC_CAPACITY_EXCEEDED)
    assert peer.ask(write([A], serial=0x11, old=0x10)).failures[0].cause == 6
    assert bsc.on_air() == {}


def test_a_request_whose_answer_is_dropped_is_done(bsc, peer):
    bsc.drop_answer()
    peer.send(write([A]))
    assert peer.ask(cbsp.KeepAlive()) == cbsp.KeepAliveComplete()
    assert list(bsc.on_air()) == [A]


def test_a_silent_controller_does_nothing(bsc, peer):
    bsc.silent = True
    peer.send(write([A]))
    wait_for(lambda: bsc.requests)
    assert bsc.on_air() == {}
    bsc.silent = False
    assert peer.ask(cbsp.KeepAlive()) == cbsp.KeepAliveComplete()
