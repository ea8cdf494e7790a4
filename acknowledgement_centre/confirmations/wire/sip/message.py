"""Reads one SIP message (RFC 3261, 7)."""

import re
from typing import NamedTuple

MAX_SIZE = 65_535  # 18.1.1: a receiver must take the largest datagram

_TOKEN = r"[A-Za-z0-9.!%*_+`'~-]++"
_REQUEST_LINE = re.compile(rf"({_TOKEN}) ++(\S++) ++(?i:SIP)/([0-9]++\.[0-9]++) *+")
_STATUS_LINE = re.compile(r"(?i:SIP)/2\.0 ([1-6][0-9][0-9])(?: .*)?")
_NAME = re.compile(_TOKEN)
_FOLD = re.compile(r"\n[ \t]++")
_CSEQ = re.compile(rf"([0-9]{{1,10}})[ \t]++({_TOKEN})")
_LENGTH = re.compile(r"[0-9]{1,10}")
BLANK_LINE = re.compile(rb"\n\r?\n")

# Answers repeat some of the request's headers, and must never repeat a control character.
_PRINTABLE = bytes(c if c in b"\t\n" or 32 <= c != 127 else ord("?") for c in range(256))

_COMPACT = {  # 7.3.3
    "c": "content-type",
    "e": "content-encoding",
    "f": "from",
    "i": "call-id",
    "k": "supported",
    "l": "content-length",
    "m": "contact",
    "s": "subject",
    "t": "to",
    "v": "via",
}
_MAX_SPELLINGS = 512
_spellings: dict[str, str] = {}  # a switch writes the same few names in every message
_SINGLE = {"from": "From", "to": "To", "call-id": "Call-ID", "cseq": "CSeq"}  # 8.1.1

Headers = dict[str, list[str]]


class NotSip(ValueError):
    """The first line is neither a request line nor a status line."""


class Message(NamedTuple):
    """A tuple, since a frozen dataclass takes several times as long to build."""

    method: str  # of a response, the method in its CSeq
    uri: str
    version: str
    status: int  # 0 for a request
    sequence: int
    headers: Headers  # by long name in lower case, one entry for each line
    body: bytes
    fault: str  # why the message is malformed, in our own words alone

    def first(self, name: str) -> str:
        lines = self.headers.get(name)
        return lines[0] if lines else ""


def parse(data: bytes) -> Message:
    """Reads as much as it can, so that a malformed request can still be answered."""
    data = data.lstrip(b"\r\n")
    if blank := BLANK_LINE.search(data):
        start, headers, fault = _read_head(data[: blank.start()])
        body = data[blank.end() :]
    else:
        start, headers, _ = _read_head(data.rstrip(b"\r\n"))
        body, fault = b"", "No empty line ends the headers"

    for name, spelling in _SINGLE.items():
        lines = headers.get(name)
        if not lines or not lines[0]:
            fault = fault or f"{spelling} is missing"
        elif len(lines) > 1 and len(set(lines)) > 1:
            fault = fault or f"{spelling} is given twice"
    if "content-length" in headers:
        length = _content_length(headers)
        if length is None:
            fault = fault or "Content-Length is not one number"
        elif length > len(body):
            fault = fault or "The body is shorter than Content-Length"
        else:
            body = body[:length]  # 18.3

    cseq = _CSEQ.fullmatch(headers["cseq"][0]) if "cseq" in headers else None
    sequence, method = (int(cseq[1]), cseq[2]) if cseq else (0, "")
    if request := _REQUEST_LINE.fullmatch(start):
        if request[1] != method:
            fault = fault or "CSeq is not a number and the method of the request"
        return Message(request[1], request[2], request[3], 0, sequence, headers, body, fault)
    if response := _STATUS_LINE.fullmatch(start):
        return Message(method, "", "2.0", int(response[1]), sequence, headers, body, fault)
    raise NotSip("The first line is not SIP.")


def _read_head(head: bytes) -> tuple[str, Headers, str]:
    """The first line, the headers, and a fault."""
    text = head.translate(_PRINTABLE, b"\r").decode("utf-8", "replace")
    if not text.isascii():
        text = text.replace("\ufffd", "?")
    start, *lines = _FOLD.sub(" ", text).split("\n")  # 7.3.1
    headers: Headers = {}
    fault = ""
    for line in lines:
        spelling, colon, value = line.partition(":")
        name = _spellings.get(spelling) or _long_name(spelling)
        if not (name and colon):
            fault = "A header line has no name"
        elif name in headers:
            headers[name].append(value.strip())
        else:
            headers[name] = [value.strip()]
    return start, headers, fault


def _content_length(headers: Headers) -> int | None:
    lines = headers["content-length"]
    if lines == ["0"]:
        return 0
    return int(lines[0]) if len(set(lines)) == 1 and _LENGTH.fullmatch(lines[0]) else None


def _long_name(spelling: str) -> str:
    name = spelling.rstrip(" \t")
    if not _NAME.fullmatch(name):
        return ""
    name = _COMPACT.get(name.lower(), name.lower())
    if len(spelling) <= 64:
        if len(_spellings) >= _MAX_SPELLINGS:
            _spellings.clear()
        _spellings[spelling] = name
    return name
