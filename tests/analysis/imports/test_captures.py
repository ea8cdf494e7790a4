import random
import subprocess
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise

import pytest

from acknowledgement_centre.analysis.imports import from_capture
from acknowledgement_centre.analysis.imports.wire.invites import invites
from acknowledgement_centre.analysis.imports.wire.pcap import Damaged, Loss, is_capture
from tabular import Refused
from tests.support import captures as c
from tests.support import need

A, B = c.invite("a"), c.invite("b", "31840000002")


def run(program, *arguments):
    return subprocess.run([need(program), *arguments], capture_output=True, check=True).stdout


def requests(capture):
    return [invite.data for invite in invites(capture)[0]]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """One pcapng with an interface for each link type, as mergecap writes it."""
    folder, files = tmp_path_factory.mktemp("captures"), []
    links = [(c.ETHERNET, False), (c.ETHERNET, True), (c.COOKED, False), (c.COOKED, True)]
    for n, (link, vlan) in enumerate([*links, (c.COOKED_2, False), (c.RAW, False)]):
        packets = []
        for version in (4, 6):
            whole, split = (c.udp(c.invite(f"{kind}{n}{version}")) for kind in ("udp", "split"))
            stream, first = c.invite(f"tcp{n}{version}"), 100_000 * n
            packets += [
                c.ip(version, c.UDP, whole),
                c.ip(version, c.UDP, split[:160], (0, True)).replace(b"\x00\x07", bytes([9, n]), 1),
                c.ip(version, c.UDP, split[160:], (160, False)).replace(
                    b"\x00\x07", bytes([9, n]), 1
                ),
                c.ip(version, c.TCP, c.tcp(b"", first, flags=2)),
                c.ip(version, c.TCP, c.tcp(stream[:90], first + 1)),
                c.ip(version, c.TCP, c.tcp(stream[90:], first + 91)),
            ]
        frames = [c.frame(link, packet, vlan) for packet in packets]
        files.append(folder / f"{n}.pcap")
        files[-1].write_bytes(c.pcap(frames, link, c.START + 100 * n, step=0.123456))
    run("editcap", "-F", "nsecpcap", files[0], folder / "nano.pcap")
    run("mergecap", "-F", "pcapng", "-w", folder / "all", folder / "nano.pcap", *files[1:])
    return folder / "all"


def test_requests_packets_and_times_are_those_that_tshark_finds(mixed):
    fields = ("-e", "frame.number", "-e", "frame.time_epoch", "-e", "sip.Call-ID")
    listed = run("tshark", "-n", "-r", mixed, "-Y", "sip.Method == INVITE", "-T", "fields", *fields)
    expected = [
        (int(number), int(Decimal(at) * 10**6), c.invite(call))
        for number, at, call in map(str.split, listed.decode().splitlines())
    ]
    found, losses = invites(mixed.read_bytes())
    assert len(expected) == 36
    assert [(invite.packet, invite.at, invite.data) for invite in found] == expected
    assert not losses


@pytest.mark.parametrize("seed", range(20))
def test_tcp_is_put_in_order_whatever_is_repeated_or_wraps(seed):
    chance, stream, first = random.Random(seed), A + b"\r\n\r\n" + B, 2**32 - 200
    cuts = [0, *sorted(chance.sample(range(1, len(stream)), 9)), len(stream)]
    spans = [*pairwise(cuts), *(sorted(chance.sample(cuts, 2)) for _ in "123")]
    chance.shuffle(spans)
    capture = c.pcap(c.ip(4, c.TCP, c.tcp(stream[a:b], first + a)) for a, b in spans)
    assert sorted(requests(capture)) == [A, B]


def test_a_gap_in_a_stream_loses_only_the_request_that_it_cuts():
    parts = [(A[:100], 0), (A[150:] + B, 150)]
    found, losses = invites(c.pcap(c.ip(4, c.TCP, c.tcp(*part)) for part in parts))
    assert [invite.data for invite in found] == [B]
    assert losses == {Loss.GAP: 1, Loss.UNFINISHED: 1}


def test_a_file_that_breaks_off_gives_its_whole_packets_and_says_so():
    notes = []
    assert len(from_capture.records(c.of_requests(A, B)[:-9], "West", notes)) == 1
    assert "Not read: packets lost where the file breaks off: 1." in notes


def test_packets_cut_by_the_snapshot_length_are_never_read_in_part(tmp_path):
    (tmp_path / "whole").write_bytes(c.of_requests(A))
    with pytest.raises(Refused, match="not captured in full: 1"):
        from_capture.records(run("editcap", "-s", "290", tmp_path / "whole", "-"), "West", [])


def test_an_absurd_length_is_refused():
    capture = c.of_requests(A)
    with pytest.raises(Damaged, match="Packet 1 claims"):
        invites(capture[:32] + b"\xff" * 4 + capture[36:])


def test_retransmissions_count_once_and_ordinary_calls_not_at_all():
    others = c.invite("c", uui=""), c.invite("d", uui="00050412325410")
    (record,) = from_capture.records(c.of_requests(A, *others, A, A, step=3), "West", [])
    assert record.arrival.received_at.timestamp() == c.START
    assert (record.report.gc_ref, record.report.t_dur) == ("00120299", 423)


def test_a_mangled_capture_is_read_or_refused(mixed):
    chance = random.Random(1)
    originals = mixed.read_bytes()[:5000], c.of_requests(A, B)
    for _ in range(200):
        data = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 8)):
            data[chance.randrange(4, len(data))] = chance.choice((0, 255, chance.randrange(256)))
        cut = bytes(data[: chance.choice((None, chance.randrange(4, len(data))))])
        assert is_capture(cut)
        with suppress(Refused):
            assert all(r.arrival.uui for r in from_capture.records(cut, "West", []))
