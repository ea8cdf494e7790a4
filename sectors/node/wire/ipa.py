"""The IPA multiplex, which carries GSUP and the control interface of Osmocom's programs."""

from dataclasses import dataclass

CCM = 0xFE  # connection management
OSMO = 0xEE  # its first octet names the protocol
CONTROL, GSUP = b"\x00", b"\x05"
PING, PONG, ID_GET, ID_RESPONSE, ID_ACK = (bytes([kind]) for kind in (0, 1, 4, 5, 6))
_SERIAL, _UNIT_NAME, _UNIT_ID = 0x00, 0x01, 0x08


@dataclass(frozen=True, slots=True)
class Frame:
    stream: int
    kind: bytes  # one octet, or none in an empty frame
    body: bytes = b""


def encode(frame: Frame) -> bytes:
    payload = frame.kind + frame.body
    return len(payload).to_bytes(2) + bytes([frame.stream]) + payload


def identity(serial: str) -> Frame:
    """osmo-hlr routes by the serial with its closing zero, and insists on a unit id."""
    tags = {_UNIT_ID: "0/0/0", _UNIT_NAME: serial, _SERIAL: serial}
    values = [bytes([tag]) + text.encode("ascii") + b"\0" for tag, text in tags.items()]
    return Frame(CCM, ID_RESPONSE, b"".join(len(value).to_bytes(2) + value for value in values))


class Framer:
    """Cuts a stream into frames. It buffers one unfinished frame, so at most 64 KiB."""

    def __init__(self) -> None:
        self._held = bytearray()

    def feed(self, octets: bytes) -> list[Frame]:
        held, frames = self._held, []
        held += octets
        while len(held) >= (end := 3 + int.from_bytes(held[:2])):
            payload = bytes(held[3:end])
            frames.append(Frame(held[2], payload[:1], payload[1:]))
            del held[:end]
        return frames
