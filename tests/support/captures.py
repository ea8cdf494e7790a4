"""Captures built byte by byte, without the library that reads them."""

import struct

START = 1_772_370_000  # 2026-03-01 13:00:00 UTC
# A receiver in call 00120299 for 42.3 s, which reports 8.7 s later, as train 12345.
UUI = "00020DA70100570000000500002120990504" + "12325410"
UDP, TCP = 17, 6
ETHERNET, RAW, COOKED, COOKED_2 = 1, 101, 113, 276


def invite(call="a", msisdn="31840000001", uui=UUI):
    return (
        "INVITE sip:1612@192.0.2.2 SIP/2.0\r\n"
        f"Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK{call}\r\n"
        f"From: <sip:{msisdn}@192.0.2.1>;tag=1\r\nTo: <sip:1612@192.0.2.2>\r\n"
        f"Call-ID: {call}\r\nCSeq: 1 INVITE\r\nMax-Forwards: 70\r\n"
        + (f"User-to-User: {uui};encoding=hex;content=gsmr-uui\r\n" if uui else "")
        + "Content-Length: 0\r\n\r\n"
    ).encode()


def udp(data):
    return struct.pack(">4H", 5060, 5060, 8 + len(data), 1) + data


def tcp(data, sequence, flags=0x18):
    return (
        struct.pack(">2H2I2B3H", 40000, 5060, sequence % 2**32, 1, 0x50, flags, 9999, 1, 0) + data
    )


def ip(version, protocol, data, fragment=None):
    """`fragment` is its offset, and whether more follows."""
    offset, more = fragment or (0, False)
    if version == 4:
        head = 0x45, 0, 20 + len(data), 7, more << 13 | offset // 8, 64, protocol, 1
        return struct.pack(">2B3H2BH", *head) + bytes([192, 0, 2, 1, 192, 0, 2, 2]) + data
    if fragment:
        protocol, data = 44, struct.pack(">2BHI", protocol, 0, offset | more, 7) + data
    hosts = b"".join(bytes.fromhex("20010db8") + bytes(11) + bytes([n]) for n in (1, 2))
    return struct.pack(">IH2B", 6 << 28, len(data), protocol, 64) + hosts + data


def frame(link, packet, vlan=False):
    kind = b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd"
    tag = b"\x81\x00\x00\x05" if vlan else b""
    return {
        ETHERNET: bytes(range(2, 14)) + tag + kind,
        RAW: b"",
        COOKED: struct.pack(">3H8x", 0, 1, 6) + tag + kind,
        COOKED_2: kind + struct.pack(">2xIH2B8x", 1, 1, 0, 6),
    }[link] + packet


def pcap(frames, link=RAW, start=START, step=0.5):
    file = struct.pack("<I2H4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link)
    for index, data in enumerate(frames):
        time = divmod(round((start + index * step) * 10**6), 10**6)
        file += struct.pack("<4I", *time, len(data), len(data)) + data
    return file


def of_requests(*requests, **options):
    return pcap([ip(4, UDP, udp(request)) for request in requests], **options)


def response(request, uui="000201", status=480):
    """`request` gives the headers that a response repeats."""
    kept = (b"Via", b"From", b"To", b"Call-ID", b"CSeq")
    lines = [line for line in request.split(b"\r\n") if line.split(b":")[0] in kept]
    lines += [f"User-to-User: {uui};encoding=hex;content=gsmr-uui".encode()] * bool(uui)
    return b"\r\n".join([b"SIP/2.0 %d Done" % status, *lines, b"Content-Length: 0", b"", b""])


def sip_i(message, isup):
    """The message, with `isup` as its body. RFC 3204, 3: the body has no circuit code."""
    head = b"Content-Type: application/ISUP;version=itu-t92+\r\nContent-Length: %d\r\n\r\n"
    return message.replace(b"Content-Length: 0\r\n\r\n", head % (len(isup) - 2) + isup[2:])


def hep(message, at, kind=1):
    chunks = {1: b"\2", 2: b"\x11", 3: bytes([198, 51, 100, 1]), 4: bytes([198, 51, 100, 2])}
    chunks |= {7: b"\x13\xc4", 8: b"\x13\xc4", 9: at.to_bytes(4), 10: bytes(4)}
    chunks |= {11: bytes([kind]), 15: message}
    body = b"".join(struct.pack(">3H", 0, n, 6 + len(v)) + v for n, v in chunks.items())
    return b"HEP3" + (6 + len(body)).to_bytes(2) + body


def to_port(port, data):
    return ip(4, UDP, struct.pack(">4H", 50000, port, 8 + len(data), 0) + data)


def gre(kind, data, sequence=b""):
    return ip(4, 47, struct.pack(">2H", 0x1000 * bool(sequence), kind) + sequence + data)


# Each of these wraps an IP packet in another.
TUNNELS = {
    "ERSPAN II": lambda p: gre(0x88BE, b"\x10\1\0\1" + bytes(4) + frame(ETHERNET, p), b"\0\0\0\1"),
    "ERSPAN III": lambda p: gre(0x22EB, b"\x20\1\0\1" + bytes(8) + frame(ETHERNET, p), b"\0\0\0\1"),
    "GRE": lambda p: gre(0x0800 if p[0] >> 4 == 4 else 0x86DD, p),
    "MPLS in GRE": lambda p: gre(0x8847, b"\0\1\1\x40" + p),
    "IP in IP": lambda p: ip(4, 4 if p[0] >> 4 == 4 else 41, p),
    "VXLAN": lambda p: to_port(4789, b"\x08\0\0\0\0\0\1\0" + frame(ETHERNET, p)),
    "Geneve": lambda p: to_port(6081, b"\0\0\x65\x58\0\0\1\0" + frame(ETHERNET, p)),
    "GTP": lambda p: to_port(2152, struct.pack(">2BHI", 0x30, 255, len(p), 1) + p),
    "TZSP": lambda p: to_port(37008, b"\1\0\0\1\1" + frame(ETHERNET, p)),
}


def sctp(*payloads, protocol=3, port=2905, first=1, flags=3):
    """An IP packet with a chunk for each payload. Flag 2 begins a message, and 1 ends it."""
    packet = struct.pack(">2H2I", port, port, 1, 0)
    for n, data in enumerate(payloads):
        packet += struct.pack(">2BHI2HI", 0, flags, 16 + len(data), first + n, 0, n, protocol)
        packet += data + bytes(-len(data) % 4)
    return ip(4, 132, packet)


def sigtran(family, kind, *parameters):
    """A message of M3UA, M2UA or IUA. Each parameter is a tag and a value."""
    body = b"".join(
        struct.pack(">2H", tag, 4 + len(value)) + value + bytes(-len(value) % 4)
        for tag, value in parameters
    )
    return struct.pack(">4BI", 1, 0, family, kind, 8 + len(body)) + body


def m3ua(data, service=5, points=(1, 2)):
    return sigtran(1, 1, (0x210, struct.pack(">2I4B", *points, service, 2, 0, 0) + data))


def mtp3(isup):
    return b"\x85" + struct.pack("<I", 1 << 14 | 2) + isup


def _element(tag, uui):
    return bytes([tag, len(uui) // 2]) + bytes.fromhex(uui)


def iam(msisdn="31840000001", uui=UUI, circuit=1):
    digits = bytes.fromhex(
        "".join(b + a for a, b in zip(msisdn[::2], msisdn[1::2] + "0", strict=False))
    )
    caller = bytes([10, 2 + len(digits), len(msisdn) % 2 << 7 | 4, 0x13]) + digits
    fixed = bytes.fromhex("010020010a0002060403106121")
    return struct.pack("<H", circuit) + fixed + caller + _element(32, uui) + b"\0"


def rel(uui, circuit=1):
    return struct.pack("<H", circuit) + bytes.fromhex("0c0204028090") + _element(32, uui) + b"\0"


def q931_setup(msisdn="31840000001", uui=UUI, reference=1):
    caller = bytes([0x6C, 2 + len(msisdn), 0x11, 0x83]) + msisdn.encode()
    return bytes([8, 2, 0, reference, 5]) + b"\4\3\x80\x90\xa3" + caller + _element(0x7E, uui)


def q931_release(uui, reference=1):
    return bytes([8, 2, 0x80, reference, 0x5A]) + b"\x08\2\x80\x90" + _element(0x7E, uui)


def a_interface(uui=UUI, reference=1, answer=False):
    """A radio's SETUP, or the RELEASE COMPLETE that answers it, in SCCP over M3UA."""
    dtap = bytes.fromhex("832a08028090" if answer else "03050401a05e03816121") + _element(0x7E, uui)
    sccp = bytes([6, reference, 0, 0, 0, 1, len(dtap) + 3, 1, 0, len(dtap)]) + dtap
    return m3ua(sccp, 3, (2, 1) if answer else (1, 2))


def connection_confirm(of_bsc, of_switch):
    return m3ua(bytes([2, of_bsc, 0, 0, of_switch, 0, 0, 2, 0]), 3, (2, 1))
