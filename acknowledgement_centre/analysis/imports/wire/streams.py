"""TCP segments to streams, in order and with every byte once."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from acknowledgement_centre.analysis.imports.wire.packets import Packet


@dataclass(slots=True)
class Run:
    """An unbroken stretch of a stream."""

    data: bytearray = field(default_factory=bytearray)
    segments: list[tuple[int, Packet]] = field(default_factory=list)  # all, by where they start
    _bringers: list[Packet] = field(default_factory=list)  # those that brought new bytes
    _ends: list[int] = field(default_factory=list)

    def add(self, start: int, packet: Packet) -> None:
        self.segments.append((start, packet))
        if fresh := packet.data[len(self.data) - start :]:
            self.data += fresh
            self._bringers.append(packet)
            self._ends.append(len(self.data))

    def completer(self, start: int, end: int) -> Packet:
        """The packet with which the last of these bytes arrived."""
        first, last = bisect_right(self._ends, start), bisect_left(self._ends, end)
        return max(self._bringers[first : last + 1], key=lambda packet: (packet.at, packet.number))


def streams(segments: Iterable[Packet]) -> list[list[Packet]]:
    """The segments of each connection and direction."""
    found: list[list[Packet]] = []
    current: dict[object, list[Packet]] = {}
    for packet in segments:
        key = packet.source, packet.destination
        if key not in current or (packet.opens and packet.sequence != current[key][0].sequence):
            current[key] = []
            found.append(current[key])
        current[key].append(packet)
    return found


def runs(stream: list[Packet]) -> list[Run]:
    first = stream[0].sequence or 0

    def offset(packet: Packet) -> int:  # RFC 9293, 3.4: sequence numbers wrap
        return ((packet.sequence or 0) - first + 2**31) % 2**32 - 2**31

    found: list[Run] = []
    base = 0
    for packet in sorted(stream, key=lambda packet: (offset(packet), packet.at)):
        if not found or offset(packet) > base + len(found[-1].data):
            found.append(Run())
            base = offset(packet)
        found[-1].add(offset(packet) - base, packet)
    return found
