"""The User-to-User header (RFC 7433)."""

from functools import lru_cache

from acknowledgement_centre.confirmations.wire.sip.fields import items, parameters
from acknowledgement_centre.confirmations.wire.uui import Unintelligible

MAX_VALUES = 10  # FIS 5.2: a radio holds no more confirmations than this

_GSM_R = "gsmr-uui"
_ISDN = "isdn-uui"  # RFC 7433, 4: meant when no content is named


def header(uui: bytes) -> str:
    return f"User-to-User: {uui.hex().upper()};encoding=hex;content={_GSM_R}\r\n"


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
