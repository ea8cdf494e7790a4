"""Parses USSD strings into messages, and formats messages as strings."""

import re

from sectors.node.wire.ussd.fields import Location, Malformed, SectorList, Settings, expect
from sectors.node.wire.ussd.messages import (
    Deregister,
    ForceDeregister,
    Indication,
    Interrogate,
    Message,
    OutcomeCode,
    Register,
    Request,
    Response,
    UpdateRequest,
    dummy_train,
)

MAX_LENGTH = 182  # 160 octets of 7-bit characters
_TAG = "EREC"  # UIC O-3152, 2.5.1
_INDICATION = f"##214*{_TAG}"
_FORCED = "88"  # SRS 11.3.7
MAX_OPERATOR_FIELD = 30  # 3GPP TS 23.094, B.2
_OURS = re.compile(rf"^ *(?:{_TAG}|BULK)|{_TAG}\w*,", re.IGNORECASE)


def parse(text: str) -> Message:
    """Parses a string of either direction, or raises `Malformed`."""
    text = _checked(text)
    if text[0].isdigit():
        return _response(text)
    return _indication(text) if text.startswith(_INDICATION) else parse_request(text)


def parse_request(text: str) -> Request:
    """Parses a string with which a radio starts a dialogue, or raises `Malformed`."""
    text = _checked(text)
    expect(r"(\*\*|##|\*#)214\*", text[:6], "The start", "**214*, ##214* or *#214*")
    if len(parts := _body(text, 6).split("*")) != 4:
        raise Malformed(f"214 must be followed by 4 fields between stars, but has {len(parts)}.")
    operation, (number, second, third, last) = text[:2], parts
    last = _without_operator_field(last)
    if operation == "##" and second == _FORCED and not last:
        return ForceDeregister(number, third.removeprefix("+"))
    if second or third:
        raise Malformed("Only ##214*NUMBER*88*MSISDN*# fills the second and third fields.")
    if operation == "*#":
        expect("", last, "The last field of an interrogation", "empty")
        return Interrogate(number)
    bulk, last = _bulk(last)
    if operation == "##":
        expect(f"({_TAG})?", last, "The end of a deregistration", "EREC or nothing")
        return Deregister(number, bool(last), bulk)
    expect(f"({_TAG}.*)?", last, "The end of a registration", "EREC and its fields, or nothing")
    location = Location.parse(last.removeprefix(_TAG)) if last else None
    if location and bulk is None and number == dummy_train(number[:3]):
        return UpdateRequest(number, location)
    return Register(number, location, bulk)


def _checked(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise Malformed(f"A USSD string has at most {MAX_LENGTH} characters.")
    if not (text := text.strip(" \r\n")):  # 7-bit packing may pad with a carriage return
        raise Malformed("The string is empty.")
    if odd := re.search("[^ -~]", text):
        raise Malformed(f"Character {odd.end()}, U+{ord(odd[0]):04X}, is not allowed.")
    return text


def _body(text: str, start: int) -> str:
    if not text.endswith("#"):
        raise Malformed("The string must end with #.")
    return text[start:-1]


def _without_operator_field(last: str) -> str:
    """Any request may end with information for the operator's own use, which we ignore.

    A field that looks like EREC or BULK is ours to read: to ignore a misspelt one would leave a
    radio believing that it had registered for them.
    """
    if not last or _OURS.search(last):
        return last
    wanted = f"up to {MAX_OPERATOR_FIELD} characters other than #"
    expect(f"[^#]{{1,{MAX_OPERATOR_FIELD}}}", last, "The operator's field", wanted)
    return ""


def _bulk(text: str) -> tuple[tuple[str, ...] | None, str]:
    """The function codes and what follows. 2.1 gives the count one digit, and 2.5.3 two."""
    if not text.startswith("BULK"):
        return None, text
    pattern = rf"BULK(\d\d?)(?: ((?:\d\d)*))?(?: ({_TAG}.*)?)?"
    found = expect(pattern, text, "The bulk list", "like BULK02 0203")
    functions = tuple(re.findall("..", found[2] or ""))
    if len(functions) != int(found[1]):
        raise Malformed(f"BULK announces {int(found[1])} function codes, but has {len(functions)}.")
    return functions, found[3] or ""


def _indication(text: str) -> Indication:
    if len(parts := _body(text, len(_INDICATION)).split(",")) != 7:
        raise Malformed(f"An update indication must have 7 fields, but has {len(parts)}.")
    sectors, methods, mcc, mnc, *validity = parts  # table 4
    return Indication(SectorList.parse(sectors), Settings.parse(mcc, mnc, methods, *validity))


def _response(text: str) -> Response:
    code, rest = text[:2], text[2:].lstrip(" ")
    if code not in tuple(OutcomeCode):
        raise Malformed(f"{code!r} is not a known outcome code.")
    if not rest.startswith(_TAG):
        return Response(OutcomeCode(code), detail=rest)
    if len(parts := rest.removeprefix(_TAG).split(",")) != 6:
        raise Malformed(f"The network's settings must have 6 fields, but have {len(parts)}.")
    return Response(OutcomeCode(code), Settings.parse(*parts))  # table 6


def format(message: Message) -> str:
    match message:
        case Register(number, location, bulk):
            return f"**214*{number}***{_last(bulk, f'{_TAG}{location}' if location else '')}#"
        case UpdateRequest(number, location):
            return f"**214*{number}***{_TAG}{location}#"
        case Deregister(number, erec, bulk):
            return f"##214*{number}***{_last(bulk, _TAG if erec else '')}#"
        case Interrogate(number):
            return f"*#214*{number}***#"
        case ForceDeregister(number, msisdn):
            return f"##214*{number}*{_FORCED}*{msisdn}*#"
        case Indication(sectors, net):
            return f"{_INDICATION}{sectors},{net.methods},{net.mcc},{net.mnc},{net.validity}#"
    if told := message.settings:
        return f"{message.outcome} {_TAG}{told.mcc},{told.mnc},{told.methods},{told.validity}"
    return f"{message.outcome} {message.detail}".rstrip()


def _last(bulk: tuple[str, ...] | None, erec: str) -> str:
    return erec if bulk is None else f"BULK{len(bulk):02} {''.join(bulk)} {erec}".rstrip()
