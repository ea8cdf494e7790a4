"""The SIP INVITEs of a capture, on any port, with TCP streams put in order."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from ipaddress import ip_address

from acknowledgement_centre.analysis.imports.wire.packets import Packet, packets
from acknowledgement_centre.analysis.imports.wire.pcap import Loss, frames
from acknowledgement_centre.confirmations.wire.sip.framing import Framer, Unframeable
from acknowledgement_centre.confirmations.wire.sip.message import MAX_SIZE

_REQUEST_LINE = re.compile(rb"INVITE ++\S{1,1000}+ ++(?i:SIP)/2\.0")


@dataclass(frozen=True, slots=True)
class Invite:
    packet: int  # the one that completed it
    at: int  # microseconds since 1970
    host: str
    port: int
    reliable: bool
    data: bytes


def invites(capture: bytes) -> tuple[list[Invite], Counter[Loss]]:
    """Returns the INVITEs in order of time, and what could not be read. Raises `Damaged`."""
    losses: Counter[Loss] = Counter()
    found = []
    streams: list[list[Packet]] = []
    current: dict[object, list[Packet]] = {}
    for packet in packets(frames(capture, losses), losses):
        if packet.sequence is None:
            if _REQUEST_LINE.match(packet.data.lstrip(b"\r\n")):
                found.append(_invite(packet, packet.data))
        elif packet.data or packet.opens:
            key = packet.source, packet.destination
            if key not in current or (packet.opens and packet.sequence != current[key][0].sequence):
                current[key] = []
                streams.append(current[key])
            current[key].append(packet)
    for stream in streams:
        runs = _runs(stream)
        if inside := [invite for run in runs for invite in _cut(run, losses)]:
            found += inside
            losses[Loss.GAP] += len(runs) - 1
    return sorted(found, key=lambda invite: (invite.at, invite.packet)), +losses


def _runs(stream: list[Packet]) -> list[list[Packet]]:
    """Each unbroken stretch of the stream, with every byte once."""
    first = stream[0].sequence or 0

    def offset(packet: Packet) -> int:  # RFC 9293, 3.4: sequence numbers wrap
        return ((packet.sequence or 0) - first + 2**31) % 2**32 - 2**31

    runs: list[list[Packet]] = []
    end = -(2**32)
    for packet in sorted(stream, key=lambda packet: (offset(packet), packet.at)):
        start = offset(packet)
        if start > end:
            runs.append([])
            end = start
        if fresh := packet.data[end - start :]:
            runs[-1].append(packet._replace(data=fresh))
            end += len(fresh)
    return runs


def _cut(run: list[Packet], losses: Counter[Loss]) -> Iterator[Invite]:
    """A capture may start in the middle of a message, so each INVITE is searched for."""
    data = b"".join(packet.data for packet in run)
    ends, at = [0], 0
    for packet in run:
        ends.append(ends[-1] + len(packet.data))
    while line := _REQUEST_LINE.search(data, at):
        start = line.start()
        try:
            message = next(Framer().feed(data[start : start + MAX_SIZE]), None)
        except Unframeable as error:
            losses[Loss.UNFINISHED] += 1
            at = start + len(error.head)
            continue
        if message is None:
            losses[Loss.UNFINISHED] += 1
            return
        at = start + len(message)
        carriers = run[bisect_right(ends, start) - 1 : bisect_left(ends, at)]
        yield _invite(max(carriers, key=lambda packet: (packet.at, packet.number)), message)


def _invite(packet: Packet, data: bytes) -> Invite:
    host, port = packet.source
    reliable = packet.sequence is not None
    return Invite(packet.number, packet.at, str(ip_address(host)), port, reliable, data)
