"""Debian's osmo-hlr on a loopback address of its own, and a stand-in for an MSC."""

import socket
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Self

from ac_core.processes.children import Child, spawn
from acknowledgement_centre.simulator.bsc.osmocom import loopback_address
from harness.programs import need
from harness.waiting import wait_for
from sectors.node.wire import gsup, ipa, septets

GSUP_PORT, CONSOLE_PORT = 4222, 4258
CONFIGURATION = """\
log stderr
 logging level set-all notice
line vty
 no login
 bind {address}
ctrl
 bind {address}
hlr
 gsup
  bind ip {address}
 euse erec
 ussd route prefix **214 external erec
 ussd route prefix ##214 external erec
 ussd route prefix *#214 external erec
"""


class OsmoHlr:
    def __init__(self, folder: Path) -> None:
        self.program, self.folder = need("osmo-hlr"), folder
        self.address = loopback_address()
        self.process: Child | None = None
        (folder / "hlr.cfg").write_text(CONFIGURATION.format(address=self.address))

    def start(self) -> None:
        """Subscribers outlive a restart."""
        with (self.folder / "hlr.log").open("a") as log:
            command = [self.program, "-c", "hlr.cfg", "-l", "hlr.db"]
            self.process = spawn(command, cwd=self.folder, stdout=log, stderr=log)
        wait_for(lambda: self._listens(GSUP_PORT) and self._listens(CONSOLE_PORT))

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()

    def subscribe(self, imsi: str, msisdn: str | None = None) -> None:
        lines = ["enable", f"subscriber imsi {imsi} create"]
        lines += [f"subscriber imsi {imsi} update msisdn {msisdn}"] if msisdn else []
        with socket.create_connection((self.address, CONSOLE_PORT), 30) as console:
            console.sendall("".join(f"{line}\n" for line in lines).encode())
            shown = b""
            while shown.count(b"OsmoHLR# ") < len(lines):
                more = console.recv(4096)
                assert more, shown
                shown += more

    def _listens(self, port: int) -> bool:
        assert self.process and self.process.poll() is None, (self.folder / "hlr.log").read_text()
        with suppress(OSError), socket.create_connection((self.address, port), 5):
            return True
        return False


def element(tag: int, value: bytes) -> bytes:
    return bytes([tag, len(value)]) + value


def dialled(text: str, scheme: int = 0x0F) -> bytes:
    """processUnstructuredSS-Request with the invoke id 5 (3GPP TS 24.080)."""
    argument = element(4, bytes([scheme])) + element(4, septets.pack(text))
    return element(0xA1, bytes.fromhex("020105 02013b") + element(0x30, argument))


def text_of(message: gsup.Message) -> str:
    return septets.unpack(message.component.partition(bytes.fromhex("04010f04"))[2][1:])


class Msc:
    def __init__(self, hlr: OsmoHlr, only: str | None = None) -> None:
        """With `only`, an IMSI, it is deaf to the updates that other radios are still sent."""
        self._only = only
        self._link = socket.create_connection((hlr.address, GSUP_PORT), 30)
        self._link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self._framer, self._session = ipa.Framer(), 0
        self._frames: deque[ipa.Frame] = deque()
        assert self._frame().kind == ipa.ID_GET
        self._link.sendall(ipa.encode(ipa.identity("MSC-test")))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._link.close()

    def attach(self, imsi: str) -> None:
        """A location update, so that the HLR knows where to send notifications."""
        subscriber = gsup.encode(gsup.Message(0, imsi))[1 : 3 + (len(imsi) + 1) // 2]
        circuit_switched = element(0x28, b"\x02")
        self._send(b"\x04" + subscriber + circuit_switched)
        assert self.receive().kind == 0x10  # insert subscriber data
        self._send(b"\x12" + subscriber + circuit_switched)
        assert self.receive().kind == 0x06

    def dial(self, imsi: str, text: str, **options: int) -> gsup.Message:
        self._session += 1
        component = dialled(text, **options)
        self.send(gsup.Message(gsup.SS_REQUEST, imsi, self._session, gsup.BEGIN, component))
        answer = self.receive()
        assert (answer.session, answer.state) == (self._session, gsup.END), answer
        return answer

    def send(self, message: gsup.Message) -> None:
        self._send(gsup.encode(message))

    def receive(self) -> gsup.Message:
        while True:
            if (frame := self._frame()).stream == ipa.OSMO:
                message = gsup.decode(frame.body)
                if self._only in (None, message.imsi):
                    return message

    def _send(self, octets: bytes) -> None:
        self._link.sendall(ipa.encode(ipa.Frame(ipa.OSMO, ipa.GSUP, octets)))

    def _frame(self) -> ipa.Frame:
        while not self._frames:
            octets = self._link.recv(2**16)
            assert octets, "the HLR hung up"
            self._frames.extend(self._framer.feed(octets))
        return self._frames.popleft()
