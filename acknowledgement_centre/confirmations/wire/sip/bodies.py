"""ISUP in the body of a SIP message (RFC 3204), alone or as a part of several (RFC 2046, 5.1)."""

import re
from base64 import b64decode
from contextlib import suppress
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.sip.fields import parameters
from acknowledgement_centre.confirmations.wire.sip.message import BLANK_LINE, Message

MAX_PARTS = 16  # of one multipart body
MAX_DEPTH = 2

_PART_HEADER = re.compile(
    rb"^content-(type|transfer-encoding)[ \t]*+:((?:[^\n]++|\n[ \t])*+)",
    re.IGNORECASE | re.MULTILINE,
)
_LABEL = re.compile(r"[\w.+-]{1,32}", re.ASCII)
_DISPOSITION = "Content-Disposition: signal;handling=optional\r\n"
_SDP_ALONE = ["application/sdp"]
_BOUNDARY = "ackcentre-part"


class Encapsulated(NamedTuple):
    content_type: str  # for an answer in the same variant
    octets: bytes


def isup_of(message: Message) -> Encapsulated | None:
    if not message.body or message.headers.get("content-type") == _SDP_ALONE:
        return None
    encoding = message.first("content-transfer-encoding")
    return _within(message.first("content-type"), encoding, message.body, 0)


def with_isup(content_type: str, octets: bytes, session: str = "") -> tuple[str, bytes]:
    """The header lines and the body that carry this message, after the SDP if there is any."""
    headers = f"Content-Type: {content_type}\r\n{_DISPOSITION}"
    if not session:
        return headers, octets
    start = f"--{_BOUNDARY}\r\nContent-Type: application/sdp\r\n\r\n{session}"
    start += f"\r\n--{_BOUNDARY}\r\n{headers}\r\n"
    return (
        f"MIME-Version: 1.0\r\nContent-Type: multipart/mixed;boundary={_BOUNDARY}\r\n",
        start.encode() + octets + f"\r\n--{_BOUNDARY}--\r\n".encode(),
    )


def _within(content_type: str, encoding: str, body: bytes, depth: int) -> Encapsulated | None:
    media, _, rest = content_type.partition(";")
    media = media.strip().lower()
    labels = {name: value.strip('"') for name, value in parameters(rest).items()}
    if media == "application/isup":
        if encoding.strip().lower() == "base64":
            with suppress(ValueError):
                body = b64decode(body)
        variant = [name for name in ("version", "base") if _LABEL.fullmatch(labels.get(name, ""))]
        said = "".join(f";{name}={labels[name]}" for name in variant) or ";version=itu-t92+"
        return Encapsulated(f"application/ISUP{said}", body)
    if not (media.startswith("multipart/") and labels.get("boundary")) or depth == MAX_DEPTH:
        return None
    delimiter = b"--" + labels["boundary"].encode()
    # The line end before a delimiter belongs to it. ISUP may itself end with either octet.
    newline = b"\r\n" if b"\r\n" + delimiter in body else b"\n"
    for part in (newline + body).split(newline + delimiter, MAX_PARTS + 1)[1 : MAX_PARTS + 1]:
        if part.startswith(b"--"):
            break
        if blank := BLANK_LINE.search(part):
            found = _PART_HEADER.findall(part[: blank.start()])
            headers = {name.lower(): value.decode("ascii", "replace") for name, value in found}
            kind, coding = headers.get(b"type", ""), headers.get(b"transfer-encoding", "")
            if inner := _within(kind, coding, part[blank.end() :], depth + 1):
                return inner
    return None
