"""The USSD components of 3GPP TS 24.080, 3.6, in BER.

Nothing here builds operation 60, a request that the network starts: it crashes osmo-hlr 1.5.
"""

from dataclasses import dataclass

from sectors.node.wire import septets

PROCESS_REQUEST, NOTIFY = 59, 61
MAX_CHARACTERS = 128  # beyond this a length needs two octets, which osmo-hlr misreads
_INVOKE, _RESULT, _SEQUENCE, _INTEGER, _OCTETS = 0xA1, 0xA2, 0x30, 0x02, 0x04
_LINKED_ID = 0x80
_ANY_LANGUAGE = b"\x0f"
# Coding schemes of 3GPP TS 23.038, 5. One that is reserved stands for the default alphabet.
_AFTER_LANGUAGE = 0x10  # two letters and a carriage return come first
_NOT_PLAIN_SEPTETS = {
    0x11,  # UCS2
    *range(0x44, 0x4C),  # octets or UCS2
    *range(0x54, 0x5C),
    *range(0x60, 0x80),  # compressed
    *range(0x90, 0xA0),  # with a header
    *range(0xD0, 0xF0),  # of other protocols
    *range(0xF4, 0xF8),  # octets
}


class MalformedComponent(ValueError):
    """The peer broke the protocol."""


class TooLong(ValueError):
    pass


@dataclass(frozen=True, slots=True)
class Invoke:
    id: int
    operation: int
    text: str | None  # None in another alphabet


def result(invoke_id: int, text: str) -> bytes:
    """Builds the component that answers a radio's request."""
    answer = _element(_SEQUENCE, _integer(PROCESS_REQUEST) + _string(text))
    return _element(_RESULT, _integer(invoke_id) + answer)


def notification(text: str) -> bytes:
    return _element(_INVOKE, _integer(1) + _integer(NOTIFY) + _string(text))


def decode_invoke(octets: bytes) -> Invoke:
    component, _ = _take(_INVOKE, octets)
    invoke_id, rest = _take(_INTEGER, component)
    if rest[:1] == bytes([_LINKED_ID]):
        _, rest = _take(_LINKED_ID, rest)
    operation, rest = _take(_INTEGER, rest)
    argument, _ = _take(_SEQUENCE, rest)
    scheme, rest = _take(_OCTETS, argument)
    string, _ = _take(_OCTETS, rest)
    if not len(invoke_id) == len(operation) == len(scheme) == 1:
        raise MalformedComponent("invoke id, operation and coding scheme have one octet each")
    return Invoke(invoke_id[0], operation[0], _text(scheme[0], string))


def _text(scheme: int, string: bytes) -> str | None:
    if scheme in _NOT_PLAIN_SEPTETS:
        return None
    return septets.unpack(string)[3 if scheme == _AFTER_LANGUAGE else 0 :]


def _string(text: str) -> bytes:
    packed = septets.pack(text)
    if len(packed) > MAX_CHARACTERS * 7 // 8:
        raise TooLong(f"the HLR carries at most {MAX_CHARACTERS} characters")
    return _element(_SEQUENCE, _element(_OCTETS, _ANY_LANGUAGE) + _element(_OCTETS, packed))


def _integer(value: int) -> bytes:
    return _element(_INTEGER, bytes([value]))


def _element(tag: int, value: bytes) -> bytes:
    return bytes([tag, len(value)]) + value


def _take(tag: int, octets: bytes) -> tuple[bytes, bytes]:
    """The value of the first element, and what follows it."""
    if len(octets) < 2 or octets[0] != tag:
        raise MalformedComponent(f"expected the tag {tag:#04x}")
    start, length = 2, octets[1]
    if length == 0x80:
        raise MalformedComponent("an indefinite length is not supported")
    if length > 0x80:
        start += length - 0x80
        length = int.from_bytes(octets[2:start])
    if start + length > len(octets):
        raise MalformedComponent(f"the element {tag:#04x} is cut short")
    return octets[start : start + length], octets[start + length :]
