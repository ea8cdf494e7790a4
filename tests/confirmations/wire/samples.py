"""Messages for the tests of the codecs and of the listener."""

import itertools
import random

INITIATOR = "00030D2C01003200000005101932249905063021005505F1"
RECEIVER = "00020DC20100780000000500193224990500"
POSITION = "060E682A19A0A3384006E30900607D20"
ACK, NACK_1, NACK_2 = "000200", "000201", "000280"

_calls = itertools.count(1)


def uui_value(octets):
    return f"{octets};encoding=hex;content=gsmr-uui"


def request(method="INVITE", *, call=None, uri="sip:1612@ac.test;user=gsmr", body="", **changes):
    """`user_to_user=None` drops that header; a list repeats it. Latin-1 stands for raw bytes."""
    call = call or f"call{next(_calls)}"
    headers = {
        "via": f"SIP/2.0/UDP switch.test;branch=z9hG4bK{call};rport",
        "max_forwards": "70",
        "from_": "<sip:+31840000001@switch.test;user=phone>;tag=theirs",
        "to": "<sip:1612@ac.test>",
        "call_id": call,
        "cseq": f"1 {method}",
        "contact": "<sip:gateway@switch.test>",
        "user_to_user": uui_value(INITIATOR) if method == "INVITE" else None,
        "content_length": str(len(body)),
    } | changes
    lines = [
        f"{name.strip('_').replace('_', '-').title()}: {value}"
        for name, values in headers.items()
        if values is not None
        for value in (values if isinstance(values, list) else [values])
    ]
    return "\r\n".join([f"{method} {uri} SIP/2.0", *lines, "", body]).encode("latin-1")


def mutations(seeds, count, seed):
    """Truncated, spliced and corrupted copies of `seeds`, and plain noise."""
    chance = random.Random(seed)
    awkward = [b"\0", b"\r", b"\n", b"\r\n ", b"\xff", b"\xc3", b"\xed\xa0\x80", b"9" * 5000]
    awkward += [bytes([octet]) for octet in b'"\\<>;,:=%@ ']
    for _ in range(count):
        data = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data) + 1)
            match chance.randrange(10):
                case 0:
                    del data[at:]
                case 1:
                    data[at:] = chance.randbytes(chance.randrange(200))
                case 2 | 3:
                    del data[at : at + chance.randrange(20)]
                case 4 | 5:
                    data[at : at + 1] = chance.randbytes(1)
                case _:
                    data[at:at] = chance.choice(awkward)
        yield bytes(data)


def isup_number(digits, nature=4, qualifier=b""):
    padded = digits + "0" * (len(digits) % 2)
    swapped = "".join(high + low for low, high in zip(padded[::2], padded[1::2], strict=True))
    return qualifier + bytes([len(digits) % 2 << 7 | nature, 0x13]) + bytes.fromhex(swapped)


def iam(uui=RECEIVER, calling="31840000077", nature=4, more=()):
    """An initial address message to 1612. `more` holds further names and contents."""
    optional = [(0x0A, isup_number(calling, nature))] if calling else []
    optional += [*more, *([(0x20, bytes.fromhex(uui))] if uui else [])]
    parameters = b"".join(bytes([name, len(content)]) + content for name, content in optional)
    return bytes.fromhex("010020010a00" + "0206" + "0403106121") + parameters + b"\0"


def sip_i(isup, *, alone=False, **changes):
    kind, body = "application/ISUP; version=itu-t92+", isup.decode("latin-1")
    if not alone:
        sdp = "Content-Type: application/sdp\r\n\r\nv=0\r\nm=audio 4000 RTP/AVP 8\r\n"
        body = f"--a b\r\n{sdp}\r\n--a b\r\ncontent-type: {kind}\r\n\r\n{body}\r\n--a b--\r\n"
        kind = 'Multipart/Mixed; boundary="a b"'
    return request(body=body, **{"content_type": kind, "user_to_user": None} | changes)
