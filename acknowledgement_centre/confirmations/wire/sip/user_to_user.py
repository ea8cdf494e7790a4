"""The User-to-User header (RFC 7433), and the spellings that gateways used before it.

With `pd=`, the protocol discriminator is a parameter and is left out of the data. That a GSM-R
switch sends this form, or another header name, is unverified.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.sip.fields import items, parameters
from acknowledgement_centre.confirmations.wire.sip.message import Message
from acknowledgement_centre.confirmations.wire.uui import Answer, Unintelligible

MAX_VALUES = 10  # FIS 5.2: a radio holds no more confirmations than this

STANDARD = "User-to-User"
NAMES = {name.lower(): name for name in (STANDARD, "X-UserToUser", "X-User-to-User")}
_, _X_JOINED, _X_DASHED = NAMES

_GSM_R = "gsmr-uui"
_ISDN = "isdn-uui"  # RFC 7433, 4: meant when no content is named
_PURPOSES = (_ISDN, "isdn-interwork")  # RFC 7434, 8; the second is the name in its drafts
_USUAL = f";encoding=hex;content={_GSM_R}"
_USUAL_VALUE = re.compile(rf"([0-9A-Fa-f]++){_USUAL}")
_DISCRIMINATOR = re.compile(r"[0-9a-f]{1,2}")

Verdicts = dict[Answer, str]  # as header lines


class _Labels(NamedTuple):
    """The parameters of one value, in lower case. One that is absent is empty."""

    content: str
    encoding: str
    purpose: str
    pd: str


def lines_of(message: Message) -> list[str]:
    """The lines of the header, under each of its names."""
    if _X_JOINED not in (headers := message.headers) and _X_DASHED not in headers:
        return headers.get("user-to-user", [])
    return [line for name in NAMES for line in headers.get(name, ())]


def verdicts_for(invite: Message) -> Verdicts:
    """The answers under each name that the INVITE used."""
    if _X_JOINED not in invite.headers and _X_DASHED not in invite.headers:
        return verdicts(invite.headers.get("user-to-user", ()))
    used = [verdicts(invite.headers[key], NAMES[key]) for key in NAMES if key in invite.headers]
    return {answer: "".join(each[answer] for each in used) for answer in Answer}


def verdicts(lines: Sequence[str], name: str = STANDARD) -> Verdicts:
    """The answers as header lines, in the form of the INVITE's values.

    An ISDN gateway ignores other content, and another purpose (RFC 7434).
    """
    if not lines or (name == STANDARD and _USUAL_VALUE.fullmatch(lines[0])):
        return _AS_GSM_R
    values = [_split(value) for value in items(list(lines))[:MAX_VALUES]]
    ranks = {_GSM_R: 0, _ISDN: 1, "": 2}
    data, labels = min(values or [_split("")], key=lambda value: ranks.get(value[1].content, 3))
    pd = labels.pd if labels.pd in ("0", "00") else "00" if labels.pd else ""
    marks = ";encoding=hex" if labels.encoding or not pd else ""
    marks += f";pd={pd}" if pd else ""
    marks += f";purpose={labels.purpose}" if labels.purpose in _PURPOSES else ""
    marks += f";content={labels.content}" if labels.content in (_GSM_R, _ISDN) else ""
    return _lines(name, marks, bool(pd) and not _has_discriminator(data))


def contents(lines: list[str]) -> tuple[list[bytes], list[bytes]]:
    """The distinct values marked as GSM-R, and those that a plain ISDN gateway would pass on.

    Raises `Unintelligible` when there is neither.
    """
    if len(lines) == 1 and (usual := _USUAL_VALUE.fullmatch(lines[0])) and not len(usual[1]) % 2:
        return [bytes.fromhex(usual[1])], []
    values = items(lines)
    if len(values) > MAX_VALUES:
        raise Unintelligible(f"User-to-User has {len(values)} values; the limit is {MAX_VALUES}.")
    marked: list[bytes] = []
    plain: list[bytes] = []
    fault = ""
    for value in values:
        data, (content, encoding, _, pd) = _split(value)
        if content not in (_GSM_R, _ISDN, ""):
            continue
        if encoding not in ("hex", ""):
            fault = f"User-to-User has the encoding {encoding[:20]!a}, not hex."
            continue
        if pd and not _DISCRIMINATOR.fullmatch(pd):
            fault = f"User-to-User has the protocol discriminator {pd[:20]!a}, not an octet."
            continue
        if pd and not _has_discriminator(data):
            data = pd.zfill(2) + data
        try:
            octets = bytes.fromhex(data)
        except ValueError:
            fault = "User-to-User is not pairs of hexadecimal digits."
            continue
        found = marked if content == _GSM_R else plain
        if octets not in found:
            found.append(octets)
    if marked or plain:
        return marked, plain
    if not values:
        raise Unintelligible("The INVITE has no User-to-User value.")
    raise Unintelligible(fault or f"No User-to-User value has the content {_GSM_R}.")


def _has_discriminator(data: str) -> bool:
    """Some gateways state it twice. No element has the tag 0, so this cannot be mistaken."""
    return data.startswith("00")


def _split(value: str) -> tuple[str, _Labels]:
    data, _, rest = value.partition(";")
    return data.strip(' \t"'), _labels(rest) if len(rest) < 200 else _labels.__wrapped__(rest)


@lru_cache(64)
def _labels(text: str) -> _Labels:
    found = parameters(text.lower())
    return _Labels(*(found.get(name, "").strip('"') for name in _Labels._fields))


@lru_cache(256)
def _lines(name: str, marks: str, without_discriminator: bool) -> Verdicts:
    return {
        answer: f"{name}: {answer.uui[without_discriminator:].hex().upper()}{marks}\r\n"
        for answer in Answer
    }


_AS_GSM_R = _lines(STANDARD, _USUAL, False)
