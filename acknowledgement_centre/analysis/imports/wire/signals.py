"""User-to-user content in ISUP, BICC, Q.931 and the radio's own call control, from tshark's PDML.

PDML keeps the messages of one frame apart, which a list of fields does not.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from acknowledgement_centre.analysis.imports.wire.pcap import Frame

_NAMES = {"isup": "ISUP", "bicc": "BICC", "q931": "Q.931", "gsm_a.dtap": "DTAP"}
CALL_CONTROL = frozenset(_NAMES)
# The content starts at this field, and runs to the end of the element that holds it.
CONTENT_FIELDS = ("q931.user.protocol_discriminator", "gsm_a.dtap.u2u_prot_discr")
# The confirmation of an SCCP connection (ITU-T Q.713, 4.3) names the references of both its ends.
FILTER = " || ".join((*CONTENT_FIELDS, "sccp.message_type == 2", "sua.source_reference_number"))

_CALLERS = ("isup.calling", "q931.calling_party_number.digits", "gsm_a.dtap.clg_party_bcd_num")
_CIRCUITS = ("isup.cic", "bicc.cic", "q931.call_ref")
_INTERFACES = ("iua.int_interface_identifier", "iua.text_interface_identifier")
_REFERENCES = (
    ("sccp.slr", "sccp.dlr"),
    ("sua.source_reference_number", "sua.destination_reference_number"),
)


class Signal(NamedTuple):
    """A message with user-to-user content, which may be a confirmation or its answer."""

    frame: Frame
    protocol: str
    source: str  # a point code or an address; empty if the link has neither
    destination: str
    circuit: str  # the same in both directions of one call; empty if that cannot be told
    caller: str
    uui: bytes


def signals(packets: Iterable[Element], frames: Sequence[Frame]) -> Iterator[Signal]:
    """Reads PDML's `packet` elements. Raises `ValueError` or `LookupError`."""
    connections: dict[tuple[str, str], str] = {}  # by an end and its local reference
    for packet in packets:
        below: dict[str, str] = {}  # a later chunk's fields replace those of the one before
        for layer in packet.iter("proto"):
            fields = {field.get("name", ""): field.get("show", "") for field in layer.iter("field")}
            name = layer.get("name", "")
            if name in ("icmp", "icmpv6"):
                break
            below |= fields
            if name in ("ip", "ipv6"):
                below |= {end: fields.get(f"{name}.{end}", "") for end in ("src", "dst")}
            source, destination = _ends(below)
            for own, other in _REFERENCES:
                if own in fields and other in fields:
                    ends = (source, fields[own]), (destination, fields[other])
                    connections |= dict.fromkeys(ends, repr(sorted(ends)))
            if name not in CALL_CONTROL:
                continue
            circuit = _first(fields, _CIRCUITS) + _first(below, _INTERFACES)
            if name == "gsm_a.dtap":
                reference = _first(below, (other for _, other in _REFERENCES))
                circuit = connections.get((destination, reference), "")
            frame = frames[int(below["frame.number"]) - 1]
            caller = "".join(filter(str.isdecimal, _first(fields, _CALLERS)))[:20]
            for uui in _contents(layer):
                yield Signal(frame, _NAMES[name], source, destination, circuit, caller, uui)


def _ends(fields: dict[str, str]) -> tuple[str, str]:
    if "mtp3.opc" in fields and "mtp3.dpc" in fields:
        return f"point code {fields['mtp3.opc']}", f"point code {fields['mtp3.dpc']}"
    return fields.get("src", ""), fields.get("dst", "")


def _first(fields: dict[str, str], names: Iterable[str]) -> str:
    return next((fields[name] for name in names if name in fields), "")


def _contents(layer: Element) -> Iterator[bytes]:
    for element in layer.iterfind("field"):
        for field in element:
            if field.get("name") in CONTENT_FIELDS:
                start = int(field.get("pos", 0)) - int(element.get("pos", 0))
                yield bytes.fromhex(element.get("value", ""))[start:]
