"""The SIP messages in datagrams and streams, on any port, whether plain or mirrored by HEP."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from typing import NamedTuple

from acknowledgement_centre.analysis.imports.wire import streams
from acknowledgement_centre.analysis.imports.wire.ledger import Fate, Ledger, Understood
from acknowledgement_centre.analysis.imports.wire.packets import Packet
from acknowledgement_centre.analysis.imports.wire.pcap import Loss
from acknowledgement_centre.confirmations.wire import hep
from acknowledgement_centre.confirmations.wire.sip.framing import Framer, Unframeable
from acknowledgement_centre.confirmations.wire.sip.message import MAX_SIZE

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_START_LINE = re.compile(
    rb"(?:INVITE|ACK|BYE|CANCEL|OPTIONS|PRACK|UPDATE|INFO|REGISTER|SUBSCRIBE|NOTIFY|PUBLISH|REFER"
    rb"|MESSAGE) ++\S{1,1000}+ ++(?i:SIP)/2\.0|SIP/2\.0 [1-6][0-9][0-9]\b"
)
_HEP_START = re.compile(rb"HEP3..\x00\x00\x00[\x01-\x20]", re.DOTALL)  # and its first chunk
_TLS_RECORD = re.compile(rb"[\x14-\x17]\x03[\x00-\x04]")  # RFC 8446, 5.1
# RFC 3550, 5.1 and 6.4: version 2, then a type of speech (RFC 3551, 6), a dynamic one, or a report.
_RTP = re.compile(rb"[\x80\x81\x90][\x00-\x12\x60-\x7f\x80-\x92\xc8-\xcc\xe0-\xff].{6}", re.DOTALL)
_CLOCK_IS_SET = 1990  # an earlier year is from a clock that started at zero
_SERVICES = {22, 53, 67, 68, 123, 161, 162}  # SSH, DNS, DHCP, NTP and SNMP


class Captured(NamedTuple):
    """One SIP message. HEP supplies its own time and addresses for what it mirrors."""

    packet: int  # the one that completed it
    at: int  # microseconds since 1970
    source: tuple[str, int]
    destination: tuple[str, int]
    reliable: bool
    data: bytes
    captured_at: int  # by the capture's clock


def messages(packets: Iterable[Packet], losses: Counter[Loss], ledger: Ledger) -> list[Captured]:
    """Enters in `ledger` the frames of every packet that it recognises."""
    found, segments = [], []
    for packet in packets:
        if packet.sequence is not None:
            segments.append(packet)
        elif message := _unwrapped(packet, packet.data):
            found.append(message)
            ledger.enter(packet.frames, Understood.READ)
        elif fate := _by_its_looks(packet):
            ledger.enter(packet.frames, fate)
    for stream in streams.streams(p for p in segments if p.data or p.opens):
        found += _stream(stream, losses, ledger)
    for packet in segments:
        if not packet.data:
            ledger.enter(packet.frames, Understood.NOT_SIGNALLING)
    return found


def _unwrapped(packet: Packet, data: bytes) -> Captured | None:
    if not data.startswith(hep.MAGIC):
        return _plain(packet, data) if _START_LINE.match(data.lstrip(b"\r\n")) else None
    try:
        mirrored = hep.decode(data)
    except hep.NotHep:
        return None
    if not _START_LINE.match(mirrored.payload.lstrip(b"\r\n")):
        return None
    outer = _plain(packet, mirrored.payload)
    stated = mirrored.at if mirrored.at and mirrored.at.year >= _CLOCK_IS_SET else None
    return outer._replace(
        at=(stated - EPOCH) // timedelta(microseconds=1) if stated else packet.at,
        source=mirrored.source if mirrored.source[0] else outer.source,
        destination=mirrored.destination if mirrored.destination[0] else outer.destination,
        reliable=mirrored.ip_protocol != hep.UDP,
    )


def _plain(packet: Packet, data: bytes) -> Captured:
    source, destination = (
        (str(ip_address(host)), port) for host, port in (packet.source, packet.destination)
    )
    reliable = packet.sequence is not None
    return Captured(packet.number, packet.at, source, destination, reliable, data, packet.at)


def _by_its_looks(packet: Packet) -> Fate | None:
    """What a packet without a message is, if that is plain enough to spare tshark the work."""
    data, datagram = packet.data, packet.sequence is None
    if data.startswith(hep.MAGIC):
        return Loss.MIRRORED
    if not datagram and _TLS_RECORD.match(data):
        return Loss.ENCRYPTED
    if b"SIP/2.0" in data:
        return None
    keep_alive = not data.strip(b"\r\n\0")
    service = min(packet.source[1], packet.destination[1]) in _SERVICES
    if keep_alive or service or (datagram and _RTP.match(data)):
        return Understood.NOT_SIGNALLING
    return None


def _stream(stream: list[Packet], losses: Counter[Loss], ledger: Ledger) -> list[Captured]:
    if not (stream := [packet for packet in stream if packet.data]):
        return []
    runs = streams.runs(stream)
    if not any(_START_LINE.search(run.data) or _HEP_START.search(run.data) for run in runs):
        looks = {_by_its_looks(packet) for packet in stream}
        if Loss.ENCRYPTED in looks or looks == {Understood.NOT_SIGNALLING}:
            fate = Loss.ENCRYPTED if Loss.ENCRYPTED in looks else Understood.NOT_SIGNALLING
            ledger.enter((number for packet in stream for number in packet.frames), fate)
        return []
    losses[Loss.GAP] += len(runs) - 1
    return [message for run in runs for message in _run(run, losses, ledger)]


def _run(run: streams.Run, losses: Counter[Loss], ledger: Ledger) -> Iterator[Captured]:
    """A segment counts as read only if each of its bytes is in a message, or is a line end."""
    data = bytes(run.data)
    unread = bytearray(data)
    for start, end in _spans(data, losses):
        if message := _unwrapped(run.completer(start, end), data[start:end]):
            unread[start:end] = b"\n" * (end - start)
            yield message
    for start, packet in run.segments:
        span = slice(start, start + len(packet.data))
        whole = data[span] == packet.data and not unread[span].strip(b"\r\n")
        ledger.enter(packet.frames, Understood.READ if whole else Loss.STRAY)


def _spans(data: bytes, losses: Counter[Loss]) -> Iterator[tuple[int, int]]:
    """A capture may start in the middle of a message, so each start is searched for.

    A stream of HEP is searched for HEP alone: SIP from the rest of a packet would lack its time.
    """
    pattern = _HEP_START if _HEP_START.search(data) else _START_LINE
    at = 0
    while found := pattern.search(data, at):
        start = found.start()
        framer = hep.Framer() if pattern is _HEP_START else Framer()
        try:
            message = next(framer.feed(data[start : start + MAX_SIZE]), None)
        except Unframeable as error:
            message, at = None, start + len(error.head)
        except hep.NotHep:
            message, at = None, found.end()
        else:
            at = start + len(message) if message else len(data)
        if message:
            yield start, at
        elif found[0].startswith(b"INVITE"):
            losses[Loss.UNFINISHED] += 1
