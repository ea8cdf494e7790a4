"""The User-to-User header (RFC 7433)."""

from collections.abc import Sequence
from functools import lru_cache

from acknowledgement_centre.confirmations.wire.sip.fields import items, parameters
from acknowledgement_centre.confirmations.wire.uui import Answer, Unintelligible

MAX_VALUES = 10  # FIS 5.2: a radio holds no more confirmations than this

_GSM_R = "gsmr-uui"
_ISDN = "isdn-uui"  # RFC 7433, 4: meant when no content is named

Verdicts = dict[Answer, str]  # as header lines

_AS_GSM_R, _AS_ISDN, _UNMARKED = (
    {
        answer: f"User-to-User: {answer.uui.hex().upper()};encoding=hex{mark}\r\n"
        for answer in Answer
    }
    for mark in (f";content={_GSM_R}", f";content={_ISDN}", "")
)


def verdicts(lines: Sequence[str]) -> Verdicts:
    """The answers as header lines, with the same content mark as the INVITE's values.

    An ISDN gateway ignores other content (RFC 7434).
    """
    if not lines or _GSM_R in lines[0]:
        return _AS_GSM_R
    text = ",".join(lines).lower()
    return _AS_GSM_R if _GSM_R in text else _AS_ISDN if _ISDN in text else _UNMARKED


def contents(lines: list[str]) -> tuple[list[bytes], list[bytes]]:
    """The distinct values marked as GSM-R, and those that a plain ISDN gateway would pass on.

    Raises `Unintelligible` when there is neither.
    """
    values = items(lines)
    if len(values) > MAX_VALUES:
        raise Unintelligible(f"User-to-User has {len(values)} values; the limit is {MAX_VALUES}.")
    marked: list[bytes] = []
    plain: list[bytes] = []
    fault = ""
    for value in values:
        data, _, rest = value.partition(";")
        content, encoding = _labels(rest) if len(rest) < 200 else _labels.__wrapped__(rest)
        if content not in (_GSM_R, _ISDN):
            continue
        if encoding != "hex":
            fault = f"User-to-User has the encoding {encoding[:20]!a}, not hex."
            continue
        try:
            octets = bytes.fromhex(data.strip(' \t"'))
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


@lru_cache(64)
def _labels(text: str) -> tuple[str, str]:
    found = parameters(text.lower())
    return found.get("content", _ISDN).strip('"'), found.get("encoding", "hex").strip('"')
