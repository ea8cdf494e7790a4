"""Tells a feed's format by its content, and reads it."""

import gzip
import io
import re
import zlib
from enum import Enum, auto

from sectors.trains.wire import markup, siri, taf
from sectors.trains.wire.sightings import Choices, Document, Unreadable, quoted

MOST_BYTES = 32 * 2**20  # also once unpacked
TOO_LARGE = f"It is larger than {MOST_BYTES >> 20} MiB."
UNKNOWN = "It is not GTFS-Realtime, SIRI-VM, TAF TSI or the centre's own JSON."

_GZIP = b"\x1f\x8b"
# A header that starts with its version, or else an entity that starts with its id.
_PROTOBUF = re.compile(rb"\n.{1,2}\n[\x01-\x08][0-9]|\x12.{1,3}\n", re.S)
_LEAD = rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*"
_XML, _JSON = re.compile(_LEAD + rb"<"), re.compile(_LEAD + rb"[\[{]")


class Syntax(Enum):
    PROTOBUF = auto()
    XML = auto()
    JSON = auto()


def unpack(data: bytes) -> bytes:
    """Takes off gzip, and a second layer: a web server may pack a file that is packed."""
    for _ in range(2):
        if data.startswith(_GZIP):
            try:
                data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
            except (OSError, EOFError, zlib.error):
                raise Unreadable("The gzip data is damaged or incomplete.") from None
        if len(data) > MOST_BYTES:
            raise Unreadable(TOO_LARGE)
    return data


def syntax_of(data: bytes) -> Syntax | None:
    """Protocol buffers are tried first, since their first bytes can spell a new line and a <."""
    patterns = {Syntax.PROTOBUF: _PROTOBUF, Syntax.XML: _XML, Syntax.JSON: _JSON}
    return next((syntax for syntax, pattern in patterns.items() if pattern.match(data)), None)


def read(data: bytes, choices: Choices) -> Document:
    """GTFS-Realtime, SIRI or TAF TSI, packed or not. Raises `Unreadable` and nothing else."""
    data = unpack(data)
    match syntax_of(data):
        case Syntax.PROTOBUF:
            from sectors.trains.wire import gtfs_realtime  # most processes never need protobuf

            return gtfs_realtime.read(data, choices)
        case Syntax.XML:
            return _read_xml(data, choices)
    raise Unreadable(UNKNOWN if data.strip() else "It is empty.")


def _read_xml(data: bytes, choices: Choices) -> Document:
    root = markup.parse(data)
    tags = {element.tag for element in root.iter()}
    if taf.MESSAGE in tags:
        return taf.read(root, choices)
    if tags & {"Siri", "VehicleMonitoringDelivery", "EstimatedTimetableDelivery"}:
        return siri.read(root, choices)
    raise Unreadable(f"This XML is {quoted(root.tag)}. It is not SIRI, and has no {taf.MESSAGE}.")
