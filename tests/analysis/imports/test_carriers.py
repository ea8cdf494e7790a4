"""What carries a confirmation in a capture, and the account of every frame."""

import gzip
import io
import random
import re
import struct
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest

from acknowledgement_centre.analysis.imports import from_capture, tshark
from acknowledgement_centre.analysis.imports.wire.pcap import Frame, pcapng
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.models import Message
from tabular import Refused
from tests.support import captures as c
from tests.support import need

A, B = c.invite("a"), c.invite("b", "31840000002")
MTP2, MTP3, LAPD, PPP = 140, 141, 203, 9
ERSPAN = c.TUNNELS["ERSPAN II"]


def plain(message, version=4):
    return c.ip(version, c.UDP, c.udp(message))


def content(n):
    """A confirmation that lasted `n` tenths of a second."""
    return c.UUI.replace("A701", f"{n:02X}00")


def read(*packets, step=0.25):
    """Each packet is IP, or a link type and a frame. Gives the arrivals and the notes."""
    linked = (packet if isinstance(packet, tuple) else (c.RAW, packet) for packet in packets)
    frames = (Frame(0, round((c.START + n * step) * 10**6), *f) for n, f in enumerate(linked))
    notes = []
    found = from_capture.records(b"".join(pcapng(frames)), "West", notes)
    return [record.arrival for record in found], "\n".join(notes)


def zipped(**files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.fixture
def with_tshark():
    need("tshark")


@pytest.fixture
def without_tshark(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


def test_sip_is_read_in_every_tunnel_and_on_sctp(with_tshark):
    sent = [c.invite(f"call{n}", f"3184{n}") for n in range(50)]
    one = iter(sent).__next__
    packets = [plain(one()), (PPP, b"\xff\3\0\x21" + plain(one()))]
    packets += [wrap(plain(one(), version)) for wrap in c.TUNNELS.values() for version in (4, 6)]
    packets += [ERSPAN(c.TUNNELS["VXLAN"](plain(one()))), ERSPAN(plain(c.hep(one(), c.START)))]
    stream, datagram, split = one(), c.udp(one()), one()
    packets += [ERSPAN(c.ip(4, c.TCP, c.tcp(stream[a:b], a))) for a, b in ((0, 99), (99, None))]
    packets += [ERSPAN(c.ip(6, c.UDP, datagram[:160], (0, True)))]
    packets += [ERSPAN(c.ip(6, c.UDP, datagram[160:], (160, False)))]
    packets += [c.sctp(split[:99], protocol=0, port=5060, flags=2)]
    packets += [c.sctp(split[99:], protocol=0, port=5060, first=2, flags=1)]
    packets += [c.sctp(one(), one(), protocol=0, port=5060, first=3)]
    found, notes = read(*packets)
    assert sorted(a.raw for a in found) == sorted(sent[: sent.index(one())])
    assert f"Packets: {len(packets)}, of which {len(packets)} read." in notes


def test_call_control_is_read_on_every_link_with_its_own_caller(with_tshark):
    def iam(n):
        return c.iam(f"3184{n}", content(n), circuit=n)

    def setup(n):
        return c.q931_setup(f"3184{n}", content(n), reference=n)

    m2pa = bytes(8) + b"\0" + c.mtp3(iam(4))
    interface = 1, b"\0\0\0\1"
    found, notes = read(
        c.sctp(c.m3ua(iam(1)), c.m3ua(iam(2))),
        c.sctp(c.sigtran(6, 1, interface, (0x300, c.mtp3(iam(3)))), protocol=2, port=2904),
        c.sctp(struct.pack(">4BI", 1, 0, 11, 1, 8 + len(m2pa)) + m2pa, protocol=5, port=3565),
        (MTP2, bytes([0, 0, min(len(c.mtp3(iam(5))), 63)]) + c.mtp3(iam(5))),
        (MTP3, c.mtp3(iam(6))),
        (LAPD, b"\0\1\0\0" + setup(7)),
        c.sctp(c.sigtran(5, 2, interface, (5, b"\0\1\0\0"), (14, setup(8))), protocol=1, port=9900),
        ERSPAN(c.sctp(c.m3ua(iam(9)), first=3)),
        c.sctp(c.a_interface(content(10)), first=4),
    )
    expected = [(f"3184{n}" if n < 10 else "", content(n)) for n in range(1, 11)]
    assert [(a.msisdn, a.uui.hex().upper()) for a in found] == expected
    assert "Packets: 9, of which 9 read." in notes


def test_each_circuit_keeps_its_own_answer_and_one_attempt_on_three_links_is_one(with_tshark):
    ss7 = [
        *(c.m3ua(c.iam("1", content(n), circuit=n)) for n in (1, 2)),
        c.m3ua(c.rel("000201", circuit=1), points=(2, 1)),
        c.m3ua(c.rel("000280", circuit=2), points=(2, 1)),
        *(c.connection_confirm(of_bsc=n + 10, of_switch=n) for n in (3, 4)),
        *(c.a_interface(content(n), reference=n) for n in (3, 4)),
        c.a_interface("00027F", reference=14, answer=True),
        c.m3ua(c.iam("31840000004", content(4), circuit=4)),
    ]
    found, notes = read(
        *(c.sctp(message, first=n) for n, message in enumerate(ss7)),
        plain(c.invite("d", "31840000004", content(4))),
        (LAPD, b"\0\1\0\0" + c.q931_setup("5", content(5))),
        (LAPD, b"\2\1\0\2" + c.q931_release("000201")),
    )
    assert [(a.msisdn, a.answer, a.peer.split("; ")[1]) for a in found] == [
        ("1", "NACK-1", "answered NACK-1 in packet 3"),
        ("1", "NACK-2", "answered NACK-2 in packet 4"),
        ("", "ACK", "its answer was not captured"),
        ("31840000004", "NACK-1", "answered NACK-1 in packet 9"),
        ("5", "NACK-1", "answered NACK-1 in packet 13"),
    ]
    assert "on another link, counted once: 2." in notes


def test_equal_content_from_two_callers_is_two_attempts(with_tshark):
    found, _ = read(plain(A), c.sctp(c.m3ua(c.iam("31840000002"))))
    assert [a.msisdn for a in found] == ["31840000001", "31840000002"]


def test_every_frame_is_read_or_not_signalling_or_not_understood(with_tshark):
    speech = c.to_port(20000, b"\x80\x08" + bytes(170))
    tls = c.ip(4, c.TCP, c.tcp(b"\x17\3\3\0\4abcd", 1))
    unreachable = c.ip(4, 1, b"\3\3" + bytes(6) + plain(B))
    found, notes = read(
        *(plain(A), ERSPAN(plain(A))),
        *(speech, ERSPAN(speech), unreachable, ERSPAN(unreachable)),
        *(tls, c.to_port(20002, b"wrapper" + B), (147, b"?"), c.sctp(B[:99], flags=2)),
        plain(c.hep(b"{}", c.START, kind=5)),
        c.ip(4, c.UDP, c.udp(B)[:160], (0, True)),
    )
    assert [a.raw for a in found] == [A]
    assert "Packets: 12, of which 2 read, 4 not signalling, 6 not understood." in notes
    assert re.search(r"encrypted.*: 1 \(number 7\)", notes)
    assert "unknown protocol: 3 (numbers 8, 9, 10)" in notes


def test_without_tshark_the_package_is_named_and_the_rest_counted(without_tshark):
    found, notes = read(plain(A), *[ERSPAN(plain(B))] * 3)
    assert len(found) == 1
    assert re.search(r"left for tshark: 3 \(numbers 2, 3, 4\).*apt-get install tshark", notes)
    with pytest.raises(Refused, match="apt-get install tshark"):
        read(ERSPAN(plain(B)))


@pytest.mark.parametrize(
    ("behaviour", "limit", "note"),
    [
        ("import time; time.sleep(600)", ("SECONDS", 0.2), "needed more than 0.2 s"),
        ("print('x' * 2000)", ("OUTPUT_BYTES", 1000), "too much to say"),
        ("raise SystemExit(2)", None, "status 2"),
        ("print('nonsense')", None, "unknown form"),
        ("import os, sys; assert '-n' in sys.argv and 'PATH' not in os.environ", None, "unknown p"),
    ],
)
def test_a_failing_tshark_loses_only_its_own_frames(
    without_tshark, tmp_path, monkeypatch, behaviour, limit, note
):
    (tmp_path / "tshark").write_text(f"#!{sys.executable}\n{behaviour}\n")
    (tmp_path / "tshark").chmod(0o700)
    if limit:
        monkeypatch.setattr(tshark, *limit)
    found, notes = read(plain(A), ERSPAN(plain(B)))
    assert len(found) == 1
    assert note in notes
    assert "1 read, 1 not understood" in notes


def test_a_fragment_that_was_captured_twice_is_not_missing(without_tshark):
    first = c.ip(4, c.UDP, c.udp(A)[:160], (0, True))
    last = c.ip(4, c.UDP, c.udp(A)[160:], (160, False))
    found, notes = read(first, first, last, last)
    assert (len(found), "4 read." in notes, "Not read" in notes) == (1, True, False)


def test_a_segment_that_contradicts_another_is_not_counted_as_read(without_tshark):
    _, notes = read(*(c.ip(4, c.TCP, c.tcp(message, 1)) for message in (A, A, B)))
    assert "2 read, 1 not understood" in notes


def test_hep_gives_its_own_time_and_sender_and_a_mirror_is_no_second_attempt(without_tshark):
    earlier = c.START - 3600
    stream = c.hep(c.invite("cut"), earlier)[20:] + c.hep(B, earlier + 1)
    segments = (c.ip(4, c.TCP, c.tcp(stream[a:b], a)) for a, b in ((0, 500), (500, None)))
    found, notes = read(plain(A), plain(c.hep(A, earlier)), *segments)
    assert [(a.raw, a.received_at.timestamp()) for a in found] == [(A, earlier), (B, earlier + 1)]
    assert found[0].peer.startswith("198.51.100.1:5060")
    assert "3 read, 1 not understood" in notes


def test_sip_i_gives_its_confirmation_and_its_answer(without_tshark):
    request = c.invite(uui="")
    answer = c.sip_i(c.response(request, uui=""), c.rel("000201"))
    (found,), _ = read(plain(c.sip_i(request, c.iam())), plain(answer))
    assert (found.msisdn, found.uui.hex().upper(), found.answer) == ("31840000001", c.UUI, "NACK-1")


def test_behind_a_proxy_the_answer_is_the_one_that_went_back_to_the_switch(without_tshark):
    first, second = (A.replace(b"z9hG4bKa", b"z9hG4bK%d" % n) for n in (1, 2))
    refusal = c.response(first)
    messages = A, first, refusal, second, c.response(second, "000200"), c.response(A, "000200")
    (found,), _ = read(*map(plain, (*messages, refusal)))
    assert found.peer.endswith("answered ACK in packet 6")


def test_a_nack_1_is_kept_and_shown_and_its_confirmation_counts(upload):
    result = upload(c.of_requests(A, c.response(A)))
    interpret_pending()
    assert "the radio got NACK-1" in str(result["added"])
    assert "did not take them: 1." in " ".join(result["notes"])
    assert (Message.objects.get().answer, Confirmation.objects.count()) == ("NACK-1", 1)


def test_a_zip_of_captures_adds_each_attempt_once_and_only_once(upload):
    second = gzip.compress(c.of_requests(c.response(A), B, A, start=c.START + 1))
    archive = zipped(a=c.of_requests(A), b=second, notes="Taken at the switch.")
    result = upload(archive)
    assert result["counts"]["added"] == 2
    assert "Not captures, and left out: notes." in result["notes"]
    assert Message.objects.earliest("id").peer.endswith("in a; answered NACK-1 in packet 1 of b")
    assert upload(archive)["counts"]["added"] == 0


def test_the_a_interface_adds_nothing_to_what_is_held_with_its_msisdn(upload, with_tshark):
    upload(zipped(a=c.of_requests(A)))
    counts = upload(c.pcap([c.sctp(c.a_interface())]))["counts"]
    assert (counts["added"], counts["unchanged"]) == (0, 1)


def test_trains_behind_one_trunk_number_are_not_copies_of_each_other(upload):
    trains = [c.invite(f"call{n}", uui=c.UUI.replace("12325410", f"1232{n}410")) for n in range(3)]
    captures = c.of_requests(*trains[:2], step=0.1), c.of_requests(trains[2])
    assert [upload(capture)["counts"]["added"] for capture in captures] == [2, 1]


def test_a_format_that_only_tshark_opens_is_read(upload, tmp_path):
    (tmp_path / "pcap").write_bytes(c.pcap([c.frame(c.ETHERNET, plain(A))], c.ETHERNET))
    command = [need("editcap"), "-F", "snoop", tmp_path / "pcap", "-"]
    assert upload(subprocess.check_output(command))["counts"]["added"] == 1


def test_a_dispatchers_leg_gives_the_start_and_end_of_its_call_once(upload):
    invite = c.invite("leg", "5000120299", uui="")
    bye = invite.replace(b"1 INVITE", b"2 BYE").replace(b"INVITE", b"BYE")
    capture = c.of_requests(invite, invite, c.response(invite, "", 200), bye, step=10)
    assert [upload(capture)["counts"]["added"] for _ in "12"] == [3, 0]
    interpret_pending()
    call = Call.objects.get()
    times = call.started_at.timestamp() - c.START, call.ended_at.timestamp() - c.START
    assert (call.gc_ref, times) == ("00120299", (0, 30))


def mangled(chance, packets, count):
    for _ in range(count):
        data = bytearray(chance.choice(packets))
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.choice((0, 255, chance.randrange(256)))
        yield bytes(data)


def test_mangled_hep_and_answers_are_read_or_refused(without_tshark):
    chance, mirror = random.Random(2), c.hep(A, c.START)
    packets = plain(mirror), c.ip(4, c.TCP, c.tcp(mirror * 2, 1)), plain(c.response(A)), plain(A)
    for _ in range(200):
        with suppress(Refused):
            assert "Packets: 5, " in read(*mangled(chance, packets, 5))[1]


def test_mangled_frames_never_spoil_tsharks_reading_of_a_sound_one(with_tshark):
    packets = [wrap(plain(B)) for wrap in c.TUNNELS.values()]
    packets += [ERSPAN(c.ip(6, c.TCP, c.tcp(B, 1))), c.sctp(B, protocol=0, port=5060)]
    packets += [c.sctp(c.m3ua(c.iam("2", content(2))), c.a_interface(content(3)))] * 3
    found, notes = read(ERSPAN(plain(A)), *mangled(random.Random(3), packets, 600))
    assert A in [arrival.raw for arrival in found]
    assert "Packets: 601, " in notes
    assert "tshark" not in notes
