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
