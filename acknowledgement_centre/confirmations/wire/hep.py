"""HEP version 3, in which a proxy or a capture agent mirrors the messages that it sees.

A packet is "HEP3", its length, and chunks. A chunk is a vendor, a type, its length, and a value.
Numbers are big-endian, and each length includes its own header. The chunk types were checked
against the packets of Kamailio's `siptrace`.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from ipaddress import ip_address

MAGIC = b"HEP3"
MAX_SIZE = 65_535  # the length has two octets
SIP = 1  # the type of payload
TCP, UDP = 6, 17

_HEADER = struct.Struct(">4sH")
_CHUNK = struct.Struct(">HHH")
_GENERIC = 0  # the vendor of the chunks that everyone shares
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FAMILIES = {4: 2, 6: 10}  # AF_INET and AF_INET6, as Linux numbers them

Address = tuple[str, int]


class _Type(IntEnum):
    FAMILY = 1
    IP_PROTOCOL = 2
    SOURCE_IPV4 = 3
    DESTINATION_IPV4 = 4
    SOURCE_IPV6 = 5
    DESTINATION_IPV6 = 6
    SOURCE_PORT = 7
    DESTINATION_PORT = 8
    SECONDS = 9
    MICROSECONDS = 10
    PAYLOAD_TYPE = 11
    AGENT = 12
    PAYLOAD = 15
    COMPRESSED_PAYLOAD = 16  # unverified: we expect zlib or gzip


class NotHep(ValueError):
    """The octets are not a whole and sound packet of HEP version 3."""


@dataclass(frozen=True, slots=True)
class Packet:
    """One mirrored message. An address that the sender left out is `("", 0)`."""

    payload: bytes
    at: datetime | None  # when the sender saw it, by the sender's clock
    source: Address = ("", 0)
    destination: Address = ("", 0)
    payload_type: int = SIP
    ip_protocol: int = UDP
    agent: int = 0


def decode(data: bytes) -> Packet:
    """Reads exactly one packet, and skips the chunks that it does not know."""
    if len(data) < _HEADER.size or _length(data) != len(data):
        raise NotHep("The HEP packet does not have the length that it states.")
    chunks = dict(_chunks(data))

    def number(kind: _Type, size: int, default: int = 0) -> int:
        if (value := chunks.get(kind)) is None:
            return default
        if not 0 < len(value) <= size:
            raise NotHep(f"HEP chunk {kind.value} has {len(value)} octets, not {size}.")
        return int.from_bytes(value)

    def address(ipv4: _Type, ipv6: _Type, port: _Type) -> Address:
        host = chunks.get(ipv4) or chunks.get(ipv6)
        if host and len(host) not in (4, 16):
            raise NotHep(f"An address in the HEP packet has {len(host)} octets.")
        return str(ip_address(host)) if host else "", number(port, 2)

    seconds, fraction = number(_Type.SECONDS, 4), number(_Type.MICROSECONDS, 4)
    if fraction >= 10**6:
        raise NotHep("The HEP packet's microseconds are a second or more.")
    return Packet(
        payload=chunks.get(_Type.PAYLOAD) or _inflate(chunks.get(_Type.COMPRESSED_PAYLOAD)),
        at=_EPOCH + timedelta(seconds=seconds, microseconds=fraction) if seconds else None,
        source=address(_Type.SOURCE_IPV4, _Type.SOURCE_IPV6, _Type.SOURCE_PORT),
        destination=address(_Type.DESTINATION_IPV4, _Type.DESTINATION_IPV6, _Type.DESTINATION_PORT),
        payload_type=number(_Type.PAYLOAD_TYPE, 1, SIP),
        ip_protocol=number(_Type.IP_PROTOCOL, 1, UDP),
        agent=number(_Type.AGENT, 4),
    )


def encode(packet: Packet) -> bytes:
    """Raises `NotHep` for a payload, a time or an address that the format cannot hold."""
    try:
        chunks = [
            _CHUNK.pack(_GENERIC, kind, _CHUNK.size + len(value)) + value
            for kind, value in sorted(_values(packet).items())
        ]
        return _HEADER.pack(MAGIC, _HEADER.size + sum(map(len, chunks))) + b"".join(chunks)
    except (struct.error, OverflowError, ValueError) as error:
        raise NotHep(f"HEP cannot hold this message: {error}.") from None


class Framer:
    """Cuts a stream into packets. It keeps less than `MAX_SIZE` octets between two calls."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    @property
    def partial(self) -> bool:
        return bool(self._buffer)

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Raises `NotHep` where the stream stops being HEP, after the packets before that."""
        self._buffer += data
        while len(self._buffer) >= _HEADER.size:
            length = _length(self._buffer)
            if len(self._buffer) < length:
                return
            packet = bytes(self._buffer[:length])
            del self._buffer[:length]
            yield packet


def _length(data: bytes | bytearray) -> int:
    magic, length = _HEADER.unpack_from(data)
    if magic != MAGIC:
        raise NotHep("The packet is not HEP version 3.")
    if length < _HEADER.size:
        raise NotHep("The HEP packet states a length shorter than its header.")
    return int(length)


def _chunks(data: bytes) -> Iterator[tuple[int, bytes]]:
    offset = _HEADER.size
    while offset < len(data):
        if offset + _CHUNK.size > len(data):
            raise NotHep("The HEP packet ends inside a chunk's header.")
        vendor, kind, length = _CHUNK.unpack_from(data, offset)
        if not _CHUNK.size <= length <= len(data) - offset:
            raise NotHep(f"HEP chunk {kind} does not fit its packet.")
        if vendor == _GENERIC:
            yield kind, data[offset + _CHUNK.size : offset + length]
        offset += length


def _inflate(compressed: bytes | None) -> bytes:
    if not compressed:
        return b""
    inflater = zlib.decompressobj(zlib.MAX_WBITS | 32)  # takes either header
    try:
        payload = inflater.decompress(compressed, MAX_SIZE)
    except zlib.error:
        raise NotHep("The HEP packet's compressed payload is damaged.") from None
    if not inflater.eof:
        raise NotHep(f"The HEP packet's compressed payload is cut, or over {MAX_SIZE} octets.")
    return payload


def _values(packet: Packet) -> dict[_Type, bytes]:
    values = {
        _Type.IP_PROTOCOL: packet.ip_protocol.to_bytes(1),
        _Type.PAYLOAD_TYPE: packet.payload_type.to_bytes(1),
        _Type.AGENT: packet.agent.to_bytes(4),
        _Type.PAYLOAD: packet.payload,
    }
    for (host, port), ipv4, ipv6, port_type in (
        (packet.source, _Type.SOURCE_IPV4, _Type.SOURCE_IPV6, _Type.SOURCE_PORT),
        (
            packet.destination,
            _Type.DESTINATION_IPV4,
            _Type.DESTINATION_IPV6,
            _Type.DESTINATION_PORT,
        ),
    ):
        values[port_type] = port.to_bytes(2)
        if host:
            address = ip_address(host)
            values[_Type.FAMILY] = _FAMILIES[address.version].to_bytes(1)
            values[ipv4 if address.version == 4 else ipv6] = address.packed
    if packet.at is not None:
        values[_Type.SECONDS] = ((packet.at - _EPOCH) // timedelta(seconds=1)).to_bytes(4)
        values[_Type.MICROSECONDS] = packet.at.microsecond.to_bytes(4)
    return values
