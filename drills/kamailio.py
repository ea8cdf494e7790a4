"""Kamailio with the configuration in `deploy/`, and a switch that reaches it by TLS."""

import re
import shutil
import socket
import ssl
import subprocess
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from drills.outcome import CannotRun, Failed, expect
from drills.servers import Server
from harness.centre import CHECKOUT
from harness.ports import free_port
from harness.switch import VERDICTS, request

_SHIPPED = CHECKOUT / "deploy" / "kamailio"
_EXAMPLE_NODES = ("192.0.2.11:5060", "192.0.2.12:5060")
_HOST, _TO = "127.0.0.1", "<sip:1612@127.0.0.1>"

Address = tuple[str, int]


def options_status(address: Address) -> int | None:
    with socket.socket(type=socket.SOCK_DGRAM) as link, suppress(OSError):
        link.settimeout(1)
        link.connect(address)
        link.send(request("OPTIONS", f"0.{uuid.uuid4().hex}", _TO))
        return int(link.recv(9000).split()[1])
    return None


class Kamailio(Server):
    def __init__(self, folder: Path, nodes: Sequence[Address]) -> None:
        program = shutil.which("kamailio") or shutil.which("/usr/sbin/kamailio")
        if not (program and any(Path("/usr/lib").glob("*/kamailio/modules/tls.so"))):
            raise CannotRun("needs Kamailio: apt-get install kamailio kamailio-tls-modules")
        folder.mkdir()
        self.address, self.secure = (_HOST, free_port()), (_HOST, free_port())
        self.certificate, key = folder / "centre.crt", folder / "centre.key"
        make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=centre"]
        make += ["-addext", f"subjectAltName=IP:{_HOST}", f"-keyout={key}"]
        subprocess.run([*make, f"-out={self.certificate}"], check=True, capture_output=True)
        listed = (_SHIPPED / "dispatcher.list").read_text()
        for example, (host, port) in zip(_EXAMPLE_NODES, nodes, strict=True):
            listed = listed.replace(example, f"{host}:{port}")
        (folder / "dispatcher.list").write_text(listed)
        values = {
            "PLAIN_UDP": f"udp:{_HOST}:{self.address[1]}",
            "PLAIN_TCP": f"tcp:{_HOST}:{self.address[1]}",
            "SECURE": f"tls:{_HOST}:{self.secure[1]}",
            "SWITCHES": f'"{_HOST}/32"',
            "NODES": f'"{folder}/dispatcher.list"',
            "CERTIFICATE": f'"{self.certificate}"',
            "PRIVATE_KEY": f'"{key}"',
        }
        command: list[str | Path] = [program, "-f", _SHIPPED / "kamailio.cfg", "-DD", "-E"]
        command += ["-Y", folder, "-m", "256"]
        command += [word for name, value in values.items() for word in ("-A", f"{name}={value}")]
        super().__init__(command, folder / "log", cwd=folder)

    def start(self) -> None:
        super().start()
        expect("Kamailio to answer", self._ready)

    @property
    def failovers(self) -> int:
        return self._log.read_text(errors="replace").count("A node did not store")

    def _ready(self) -> bool:
        if self.process.poll() is not None:
            raise Failed(f"Kamailio did not start: {self._log.read_text()[-1500:]}")
        return options_status(self.address) == 200


class SecureTrunk:
    """As `harness.switch.Trunk`, over TLS. It checks the proxy's certificate."""

    def __init__(self, proxy: Kamailio) -> None:
        context = ssl.create_default_context(cafile=proxy.certificate)
        plain = socket.create_connection(proxy.secure, 10)
        self._link = context.wrap_socket(plain, server_hostname=_HOST)
        self._unread = b""

    def close(self) -> None:
        self._link.close()

    def attempt(self, msisdn: str, content: str, patience: float) -> str | None:
        call = f"{msisdn}.{uuid.uuid4().hex}"
        self._send("INVITE", call, _TO, f"User-to-User: {content};encoding=hex;content=gsmr-uui")
        self._link.settimeout(patience)
        with suppress(TimeoutError):
            while True:
                head = self._next_head()
                headers = dict(re.findall(r"\n([\w-]+): ([^\r]*)", head))
                if head.startswith("SIP/2.0 1"):
                    continue
                self._send("ACK", headers["Call-ID"], headers["To"])
                if headers["Call-ID"] == call:
                    return VERDICTS.get(headers.get("User-to-User", "").partition(";")[0])
        return None

    def _next_head(self) -> str:
        while b"\r\n\r\n" not in self._unread:
            if not (data := self._link.recv(9000)):
                raise Failed("Kamailio closed a TLS connection")
            self._unread += data
        head, _, self._unread = self._unread.partition(b"\r\n\r\n")
        return head.decode()

    def _send(self, method: str, call: str, to: str, *more: str) -> None:
        self._link.sendall(request(method, call, to, *more).replace(b"2.0/UDP", b"2.0/TLS"))
