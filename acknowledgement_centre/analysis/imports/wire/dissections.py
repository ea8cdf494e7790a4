"""tshark's summary of each frame: its layers, and what its innermost transport carries.

tshark only opens tunnels, link layers and SCTP here. What they hold goes to the reader of plain
packets, so SIP and HEP are read in one way whatever carried them.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from ipaddress import ip_address
from typing import NamedTuple

from acknowledgement_centre.analysis.imports.wire.ledger import Fate, Understood
from acknowledgement_centre.analysis.imports.wire.packets import Packet
from acknowledgement_centre.analysis.imports.wire.pcap import Frame, Loss
from acknowledgement_centre.analysis.imports.wire.signals import CALL_CONTROL, CONTENT_FIELDS

_TRANSPORTS = ("udp", "tcp", "sctp")
_NETWORKS = ("ip", "ipv6")
# Each of these lists the frames from which tshark put something together.
_PIECES = ("ip.fragment", "ipv6.fragment", "sctp.fragment", "sccp.msg.fragment")
FIELDS = (
    *("frame.number", "frame.protocols", "_ws.malformed", "data.data", "sctp.data_tsn"),
    *("udp.payload", "tcp.payload", "tcp.seq_raw", "tcp.flags.syn", "tcp.segment"),
    *(f"{network}.{end}" for network in _NETWORKS for end in ("src", "dst")),
    *(f"{transport}.{end}port" for transport in _TRANSPORTS for end in ("src", "dst")),
    *_PIECES,
    *CONTENT_FIELDS,
)
_ENCRYPTED = {"tls", "dtls", "esp", "wg", "quic", "macsec"}
_QUOTING = {"icmp", "icmpv6"}  # an error repeats the start of a packet that did not arrive
# A dissection that ends in one of these has not got to what the frame carries.
_CARRIERS = {"", "data", "eth", "ethertype", "user_dlt", "websocket", *_NETWORKS, "udp", "tcp"}
# The start of SIP, or of a user-to-user element with a confirmation.
_TELLTALE = re.compile(rb"SIP/2\.0|[\x20\x7e][\x10-\x83]\x00[\x02\x03]\x0d")


class Dissection(NamedTuple):
    frames: tuple[int, ...]  # this frame, and those of the pieces that it completes
    fate: Fate  # unless `packets` prove to be SIP
    packets: list[Packet]
    has_content: bool  # user-to-user content, in call control other than SIP


def dissections(lines: Iterable[str], frames: Sequence[Frame]) -> Iterator[Dissection]:
    """Reads a line of `FIELDS` for each of `frames`. Raises `ValueError` or `LookupError`."""
    for line in lines:
        values = zip(FIELDS, line.rstrip("\n").split("\t"), strict=True)
        fields = {name: value.split(",") for name, value in values if value}
        frame = frames[int(fields["frame.number"][0]) - 1]
        layers = fields.get("frame.protocols", [""])[0].split(":")
        pieces = {frames[int(n) - 1].number for name in _PIECES for n in fields.get(name, ())}
        earlier = tuple(sorted(pieces - {frame.number}))
        segments = [frames[int(n) - 1].number for n in fields.get("tcp.segment", ())]
        quoted = not _QUOTING.isdisjoint(layers)
        has_content = any(name in fields for name in CONTENT_FIELDS)
        # tshark guesses a protocol from a port, and may take what we look for as something else.
        missed = not has_content and bool(_TELLTALE.search(frame.data))
        yield Dissection(
            (*earlier, *segments, frame.number),
            Understood.NOT_SIGNALLING if quoted else _fate(layers, fields, missed),
            [] if quoted else _packets(frame, earlier, layers, fields),
            has_content,
        )


def _fate(layers: list[str], fields: dict[str, list[str]], missed: bool) -> Fate:
    if not _ENCRYPTED.isdisjoint(layers):
        return Loss.ENCRYPTED
    if missed:
        return Loss.UNKNOWN
    if not CALL_CONTROL.isdisjoint(layers):
        return Loss.MALFORMED if "_ws.malformed" in fields else Understood.READ
    unopened = layers[-1] in _CARRIERS or (layers[-1] == "sctp" and "sctp.data_tsn" in fields)
    if unopened:
        return Loss.UNKNOWN
    return Loss.MALFORMED if "_ws.malformed" in fields else Understood.NOT_SIGNALLING


def _packets(
    frame: Frame, earlier: tuple[int, ...], layers: list[str], fields: dict[str, list[str]]
) -> list[Packet]:
    *_, network, transport = "", "", *(n for n in layers if n in _NETWORKS + _TRANSPORTS)
    if network not in _NETWORKS or f"{transport}.dstport" not in fields:
        return []
    source, destination = (
        (
            ip_address(fields[f"{network}.{end}"][-1]).packed,
            int(fields[f"{transport}.{end}port"][-1]),
        )
        for end in ("src", "dst")
    )
    sequence, opens = None, False
    if transport == "sctp":  # it has a payload for each chunk that no dissector claimed
        payloads = fields.get("data.data", [])
    elif len(payloads := fields.get(f"{transport}.payload", [])) < layers.count(transport):
        payloads = [""]
    else:
        payloads = payloads[-1:]
    if transport == "tcp":
        if "tcp.flags.syn" not in fields:
            return []
        opens = fields["tcp.flags.syn"][-1] in ("1", "True")
        sequence = int(fields["tcp.seq_raw"][-1]) + opens
    return [
        Packet(frame.number, frame.at, source, destination, data, sequence, opens, earlier)
        for data in map(_octets, payloads)
    ]


def _octets(text: str) -> bytes:
    return b"" if text == "<MISSING>" else bytes.fromhex(text.replace(":", ""))
