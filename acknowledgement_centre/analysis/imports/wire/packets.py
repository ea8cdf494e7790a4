"""Frames to UDP datagrams and TCP segments, with IP fragments put together."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import dpkt
from dpkt import ethernet, ip, ip6, sll, sll2, tcp, udp

from acknowledgement_centre.analysis.imports.wire.pcap import Frame, Loss

_FRAGMENT_LIFE = 60 * 10**6  # RFC 8200, 4.5
_TRANSPORTS = {ip.IP_PROTO_UDP: udp.UDP, ip.IP_PROTO_TCP: tcp.TCP}


def _bare(data: bytes) -> Any:
    return ip6.IP6(data) if data[0] >> 4 == 6 else ip.IP(data)


_LINKS: dict[int, Callable[[bytes], Any]] = {  # by tcpdump.org's LINKTYPE_ values
    1: lambda data: ethernet.Ethernet(data).data,
    113: lambda data: _cooked(sll.SLL(data)),
    276: lambda data: _cooked(sll2.SLL2(data)),
    **dict.fromkeys((0, 108), lambda data: _bare(data[4:])),
    **dict.fromkeys((12, 14, 101, 228, 229), _bare),
}


class Packet(NamedTuple):
    number: int
    at: int
    source: tuple[bytes, int]
    destination: tuple[bytes, int]
    data: bytes
    sequence: int | None  # of its first byte; None for UDP
    opens: bool


@dataclass(slots=True)
class _Pieces:
    since: int
    parts: dict[int, bytes] = field(default_factory=dict)
    held: int = 0
    size: int | None = None

    def add(self, offset: int, data: bytes, more: bool) -> bytes | None:
        if offset not in self.parts:
            self.parts[offset] = data
            self.held += len(data)
        if not more:
            self.size = offset + len(data)
        if self.held != self.size:
            return None
        whole = bytearray()
        for start in sorted(self.parts):
            if start != len(whole):
                return None
            whole += self.parts[start]
        return bytes(whole)


def packets(frames: Iterable[Frame], losses: Counter[Loss]) -> Iterator[Packet]:
    waiting: dict[tuple[bytes, bytes, int], _Pieces] = {}
    for frame in frames:
        if frame.link not in _LINKS:
            losses[Loss.LINK] += 1
            continue
        try:
            if packet := _packet(frame, waiting, losses):
                yield packet
        except Exception:  # dpkt raises almost any kind of error on a malformed header
            losses[Loss.MALFORMED] += 1
    if waiting:
        losses[Loss.FRAGMENTS] += len(waiting)


def _cooked(header: Any) -> Any:
    if header.ethtype == ethernet.ETH_TYPE_8021Q:  # libpcap puts the tag back after the header
        return ethernet.Ethernet(bytes(12) + b"\x81\x00" + bytes(header.data)).data
    return header.data


def _packet(
    frame: Frame, waiting: dict[tuple[bytes, bytes, int], _Pieces], losses: Counter[Loss]
) -> Packet | None:
    datagram = _LINKS[frame.link](frame.data)
    if not isinstance(datagram, ip.IP | ip6.IP6):
        return None
    if datagram.p == ip.IP_PROTO_SCTP:
        losses[Loss.SCTP] += 1
    if datagram.p not in _TRANSPORTS:
        return None
    inner = datagram.data
    identity, offset, more = _fragment(datagram)
    if offset or more:
        key = datagram.src, datagram.dst, identity
        if key in waiting and frame.at - waiting[key].since > _FRAGMENT_LIFE:
            del waiting[key]
            losses[Loss.FRAGMENTS] += 1
        whole = waiting.setdefault(key, _Pieces(frame.at)).add(offset, bytes(inner), more)
        if whole is None:
            return None
        del waiting[key]
        inner = _TRANSPORTS[datagram.p](whole)
    if not isinstance(inner, dpkt.Packet):
        losses[Loss.MALFORMED] += 1
        return None
    ends = (datagram.src, inner.sport), (datagram.dst, inner.dport)
    if isinstance(inner, udp.UDP):
        return Packet(frame.number, frame.at, *ends, inner.data, None, False)
    opens = bool(inner.flags & tcp.TH_SYN)
    return Packet(frame.number, frame.at, *ends, inner.data, inner.seq + opens, opens)


def _fragment(datagram: Any) -> tuple[int, int, bool]:
    """Its identification, its offset in bytes, and whether more follows."""
    if isinstance(datagram, ip.IP):
        return datagram.id, datagram.offset * 8, bool(datagram.mf)
    if (header := datagram.extension_hdrs.get(ip.IP_PROTO_FRAGMENT)) is not None:
        return header.id, header.frag_off * 8, bool(header.m_flag)
    return 0, 0, False
