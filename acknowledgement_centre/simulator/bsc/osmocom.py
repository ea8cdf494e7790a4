"""Runs a real osmo-bsc on loopback, and reads its console."""

import random
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ac_core.processes.children import Child, spawn
from acknowledgement_centre.simulator.bsc import osmocom_config
from acknowledgement_centre.simulator.bsc.cells import Key

CONSOLE_PORT = 4242
CBSP_PORT = 48049
_PATIENCE = 60  # seconds
_PROMPT = re.compile(rb"OsmoBSC[>#] $")
_ROW = re.compile(
    r"^ *([0-9a-f]{4}) *\| *([0-9a-f]{4}) *\| *(\d+) *\|[^|]*\| *(\d+) *\| *(\d+) *\| *(\d+) *\|",
    re.MULTILINE,
)


class LabError(OSError):
    pass


@dataclass(frozen=True, slots=True)
class Listed:
    """A row of `show bts N smscb`. The console does not show a page's text."""

    message_id: int
    serial: int
    pages: int
    period: int
    sent: int
    requested: int


def loopback_address() -> str:
    """Picks one of 16 million loopback addresses, because the ports of osmo-bsc are fixed.

    It is never in 127.0.0.0/16.
    """
    return "127." + ".".join(str(random.SystemRandom().randint(1, 254)) for _ in range(3))


class OsmoBsc:
    """Dials `centre`; with no centre, listens on `port`. Either from `address`.

    A cell's place in `cells` is its BTS number. It dies with the thread that started it.
    """

    def __init__(
        self,
        cells: Iterable[Key],
        *,
        address: str | None = None,
        centre: tuple[str, int] | None = None,
        port: int = CBSP_PORT,
        network: str = "204-21",
        without_channel: Collection[Key] = (),
    ) -> None:
        self.cells, self.port = list(cells), port
        self.home = loopback_address()  # of the console, the control interface and Abis
        self.address = address or self.home
        self.process: Child | None = None
        self._transmitters: list[Child] = []
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._centre, self._network, self._without_channel = centre, network, without_channel

    def launch(self) -> Self:
        """Starts the process, and does not wait until it is ready."""
        if self._centre:
            with socket.create_server((self.address, 0)) as probe:
                self.port = probe.getsockname()[1]
        config = osmocom_config.bsc(
            self.cells,
            self._without_channel,
            self._network,
            self.home,
            self.address,
            self._centre,
            self.port,
        )
        self.process = self._spawn("osmo-bsc", "bsc", config)
        return self

    def start(self) -> Self:
        if not self.running:
            self.launch()
        deadline = time.monotonic() + _PATIENCE
        while self.running and time.monotonic() < deadline:
            try:
                self.console("show version")
            except OSError:
                time.sleep(0.02)
            else:
                return self
        log = self._path("bsc.log").read_text(errors="replace")
        self.stop()
        raise LabError(f"osmo-bsc did not start: {log[-1000:]}")

    def kill(self) -> None:
        """As `kill -9`. `start` brings it back, with no pages."""
        if self.process:
            self.process.kill()
            self.process.wait()

    def restart(self) -> None:
        self.kill()
        self.start()

    def stop(self) -> None:
        self.kill()
        while self._transmitters:
            child = self._transmitters.pop()
            child.kill()
            child.wait()
        if self._folder:
            self._folder.cleanup()
            self._folder = None

    __enter__ = start

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def attach_transmitter(self, cell: Key) -> Child:
        """Starts osmo-bts-virtual. It uses multicast: call this in a loopback-only namespace."""
        number = self.cells.index(cell)
        config = osmocom_config.transmitter(number, loopback_address(), self.home)
        self._transmitters.append(self._spawn("osmo-bts-virtual", f"bts{number}", config))
        return self._transmitters[-1]

    def console(self, *commands: str) -> str:
        with socket.create_connection((self.home, CONSOLE_PORT), _PATIENCE) as link:
            _until_prompt(link)
            replies = []
            for command in commands:
                link.sendall(command.encode() + b"\r\n")
                replies.append(_until_prompt(link))
        return "".join(replies)

    def pages(self, cell: Key) -> list[Listed]:
        shown = self.console(f"show bts {self.cells.index(cell)} smscb")
        if "MsgId" not in shown:
            raise LabError(f"osmo-bsc did not list its pages: {shown}")
        return [
            Listed(int(row[0], 16), int(row[1], 16), *map(int, row[2:]))
            for row in _ROW.findall(shown)
        ]

    def _path(self, name: str) -> Path:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="ackcentre-osmo-")
        return Path(self._folder.name) / name

    def _spawn(self, program: str, name: str, config: str) -> Child:
        path = self._path(f"{name}.cfg")
        path.write_text(config)
        with self._path(f"{name}.log").open("wb") as log:
            return spawn(
                [program, "-c", path], cwd=path.parent, stdout=log, stderr=subprocess.STDOUT
            )


def _until_prompt(link: socket.socket) -> str:
    received = b""
    while not _PROMPT.search(received):
        if not (octets := link.recv(2**16)):
            raise ConnectionResetError("osmo-bsc closed its console")
        received += octets
    return received.decode(errors="replace")
