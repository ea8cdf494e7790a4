"""Reads the values of headers (RFC 3261, 20 and 25). Every pattern here runs in linear time."""

import re
from functools import lru_cache
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.sip.message import Message

_QUOTED = r'"(?:[^"\\]++|\\.?)*+"?'
_ITEM = re.compile(rf'(?:[^,"<]++|{_QUOTED}|<[^>]*+>?)++')
_PARAMETER = re.compile(rf'(?:[^;"]++|{_QUOTED})++')
_NAME_ADDR = re.compile(rf'(?:[^"<]++|{_QUOTED})*+<([^>]*+)>(.*)')
_SENT_BY = re.compile(
    r"SIP\s*+/\s*+[0-9.]++\s*+/\s*+\w++\s++(\[[0-9a-f:.]++\]|[\w.-]++)(?:\s*+:\s*+([0-9]{1,5}))?\s*+",
    re.ASCII | re.IGNORECASE,
)


class Via(NamedTuple):
    sent: str  # protocol and sent-by, as written
    host: str
    port: int | None
    parameters: dict[str, str]
    others: str  # further values on the same line


def items(lines: list[str]) -> list[str]:
    """The comma-separated values of every line of a header."""
    if len(lines) == 1 and "," not in lines[0]:
        return lines if lines[0] else []
    return [item for line in lines for found in _ITEM.findall(line) if (item := found.strip())]


def parameters(text: str) -> dict[str, str]:
    """By name in lower case. A value keeps its quotes."""
    found = {}
    for parameter in _PARAMETER.findall(text) if '"' in text else text.split(";"):
        name, _, value = parameter.partition("=")
        if name := name.strip():
            found[name.lower()] = value.strip()
    return found


def address(value: str) -> tuple[str, str]:
    """The URI of a From, To or Contact, and the header's own parameters (20.10)."""
    if named := _NAME_ADDR.match(value):
        return named[1], named[2]
    uri, _, rest = value.partition(";")
    return uri.strip(), rest


def tag(value: str) -> str:
    if "=" not in value or value[-1] == ">":
        return ""
    return parameters(address(value)[1]).get("tag", "")


def top_via(message: Message) -> Via | None:
    value, others = message.first("via"), ""
    if "," in value and (values := items([value])):
        value, others = values[0], ", ".join(values[1:])
    sent, _, rest = value.partition(";")
    where = sent_by(sent) if len(sent) < 300 else None
    return Via(sent, *where, parameters(rest), others) if where else None


@lru_cache(256)
def sent_by(sent: str) -> tuple[str, int | None] | None:
    """The host and the port in the first part of a Via."""
    found = _SENT_BY.fullmatch(sent)
    if not found:
        return None
    port = int(found[2]) if found[2] else None
    return (found[1].strip("[]").lower(), port) if port is None or 0 < port < 65536 else None
