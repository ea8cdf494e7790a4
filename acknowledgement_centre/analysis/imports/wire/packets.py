"""Frames to UDP datagrams and TCP segments, with IP fragments put together."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import dpkt
from dpkt import arp, ethernet, ip, ip6, sll, sll2, tcp, udp

from acknowledgement_centre.analysis.imports.wire.ledger import Ledger, Understood
from acknowledgement_centre.analysis.imports.wire.pcap import Frame, Loss

_FRAGMENT_LIFE = 60 * 10**6  # RFC 8200, 4.5
_TRANSPORTS = {ip.IP_PROTO_UDP: udp.UDP, ip.IP_PROTO_TCP: tcp.TCP}
_HOUSEKEEPING = {ip.IP_PROTO_ICMP, ip.IP_PROTO_ICMP6, ip.IP_PROTO_IGMP, ip.IP_PROTO_VRRP}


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
    earlier: tuple[int, ...] = ()  # the frames of its other fragments

    @property
    def frames(self) -> tuple[int, ...]:
        return *self.earlier, self.number


@dataclass(slots=True)
class _Pieces:
    since: int
    parts: dict[int, tuple[int, bytes]] = field(default_factory=dict)  # frame and data, by offset
    held: int = 0
    size: int | None = None

    @property
    def frames(self) -> list[int]:
        return [number for number, _ in self.parts.values()]

    def original(self, offset: int, data: bytes) -> int | None:
        """The frame that already brought this very fragment."""
        number, known = self.parts.get(offset, (None, None))
        return number if known == data else None

    def add(self, number: int, offset: int, data: bytes, more: bool) -> bytes | None:
        self.parts[offset] = number, data
        self.held += len(data)
        if not more:
            self.size = offset + len(data)
        if self.held != self.size:
            return None
        whole = bytearray()
        for start in sorted(self.parts):
            if start != len(whole):
                return None
            whole += self.parts[start][1]
        return bytes(whole)


class _Reassembly:
    """It remembers finished datagrams too, since a mirror port may show each fragment twice."""

    def __init__(self, losses: Counter[Loss], ledger: Ledger) -> None:
        self._losses, self._ledger = losses, ledger
        self._waiting: dict[object, _Pieces] = {}
        self._finished: dict[object, _Pieces] = {}

    def add(
        self, key: object, frame: Frame, offset: int, data: bytes, more: bool
    ) -> tuple[bytes, tuple[int, ...]] | None:
        """Returns the datagram once it is whole, with the frames of its earlier fragments."""
        known = self._waiting.get(key) or self._finished.get(key)
        if known and frame.at - known.since <= _FRAGMENT_LIFE:
            if original := known.original(offset, data):
                self._ledger.enter_copy(frame.number, original)
                return None
            if offset in known.parts:  # another datagram has the same identification
                self._abandon(key)
        else:
            self._abandon(key)
        pieces = self._waiting.setdefault(key, _Pieces(frame.at))
        whole = pieces.add(frame.number, offset, data, more)
        if whole is None:
            return None
        self._finished[key] = self._waiting.pop(key)
        return whole, tuple(pieces.frames[:-1])

    def close(self) -> None:
        for key in list(self._waiting):
            self._abandon(key)

    def _abandon(self, key: object) -> None:
        if pieces := self._waiting.pop(key, None):
            self._losses[Loss.FRAGMENTS] += 1
            self._ledger.enter(pieces.frames, Loss.PIECES)


def packets(
    frames: Iterable[Frame], losses: Counter[Loss], ledger: Ledger | None = None
) -> Iterator[Packet]:
    """Enters in `ledger` the frames that give no packet, if it knows what they are."""
    ledger = ledger or Ledger()
    reassembly = _Reassembly(losses, ledger)
    for frame in frames:
        if frame.link not in _LINKS:
            losses[Loss.LINK] += 1
            continue
        try:
            if packet := _packet(frame, reassembly, losses, ledger):
                yield packet
        except Exception:  # dpkt raises almost any kind of error on a malformed header
            losses[Loss.MALFORMED] += 1
    reassembly.close()


def _cooked(header: Any) -> Any:
    if header.ethtype == ethernet.ETH_TYPE_8021Q:  # libpcap puts the tag back after the header
        return ethernet.Ethernet(bytes(12) + b"\x81\x00" + bytes(header.data)).data
    return header.data


def _packet(
    frame: Frame, reassembly: _Reassembly, losses: Counter[Loss], ledger: Ledger
) -> Packet | None:
    datagram = _LINKS[frame.link](frame.data)
    if isinstance(datagram, arp.ARP):
        ledger.enter([frame.number], Understood.NOT_SIGNALLING)
    if not isinstance(datagram, ip.IP | ip6.IP6):
        return None
    if datagram.p in _HOUSEKEEPING:
        ledger.enter([frame.number], Understood.NOT_SIGNALLING)
    elif datagram.p == ip.IP_PROTO_SCTP:
        losses[Loss.SCTP] += 1
    if datagram.p not in _TRANSPORTS:
        return None
    inner = datagram.data
    earlier: tuple[int, ...] = ()
    identity, offset, more = _fragment(datagram)
    if offset or more:
        key = datagram.src, datagram.dst, datagram.p, identity
        if not (whole := reassembly.add(key, frame, offset, bytes(inner), more)):
            return None
        inner, earlier = _TRANSPORTS[datagram.p](whole[0]), whole[1]
    if not isinstance(inner, dpkt.Packet):
        losses[Loss.MALFORMED] += 1
        return None
    ends = (datagram.src, inner.sport), (datagram.dst, inner.dport)
    if isinstance(inner, udp.UDP):
        return Packet(frame.number, frame.at, *ends, inner.data, None, False, earlier)
    opens = bool(inner.flags & tcp.TH_SYN)
    return Packet(frame.number, frame.at, *ends, inner.data, inner.seq + opens, opens, earlier)


def _fragment(datagram: Any) -> tuple[int, int, bool]:
    """Its identification, its offset in bytes, and whether more follows."""
    if isinstance(datagram, ip.IP):
        return datagram.id, datagram.offset * 8, bool(datagram.mf)
    if (header := datagram.extension_hdrs.get(ip.IP_PROTO_FRAGMENT)) is not None:
        return header.id, header.frag_off * 8, bool(header.m_flag)
    return 0, 0, False
