"""A network of the drill's own: hosts on a bridge, each in its own namespaces, and no way out.

The namespaces have no names. Each lives as long as a process in it, so none can be left behind,
and two runs cannot meet.
"""

import os
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from ctypes import CDLL
from dataclasses import dataclass
from pathlib import Path

from ac_core.processes.children import spawn
from drills.outcome import CannotRun

SUBNET = "192.0.2.0/24"  # RFC 5737
_PACKAGES = {"ip": "iproute2", "nft": "nftables", "nsenter": "util-linux"}
_CLONE_NEWNET = 0x40000000  # setns(2)
_HOLD = 'hostname "$0" && mount --bind "$1" /etc/hosts && echo ready && exec sleep infinity'
_FILTER = """
    add table bridge drill
    delete table bridge drill
    table bridge drill {{
        chain forward {{
            type filter hook forward priority 0;
            {}
        }}
    }}
"""


@dataclass(frozen=True, slots=True)
class Host:
    name: str
    address: str
    pid: int

    @property
    def prefix(self) -> list[str]:
        """Before a command, runs it on this host."""
        return ["nsenter", f"--target={self.pid}", "--net", "--uts", "--mount"]

    def configure(self, *command: str, script: str) -> None:
        done = subprocess.run(
            [*self.prefix, *command, "-"], input=script, capture_output=True, text=True
        )
        if done.returncode:
            raise CannotRun(f"{command[0]} failed on {self.name}: {done.stderr.strip()}")


class Network:
    def __init__(self, folder: Path, stack: ExitStack) -> None:
        if os.geteuid():
            raise CannotRun("needs root, to make network namespaces")
        for program, package in _PACKAGES.items():
            if not shutil.which(program):
                raise CannotRun(f"needs {program}: apt-get install {package}")
        self._stack, self._hosts_file = stack, folder / "hosts"
        self._names = {"localhost": "127.0.0.1"}
        self._rules: list[str] = []
        self._numbers = iter(range(10, 100))
        self._hosts_file.touch()
        self._hosts_file.chmod(0o644)
        self._bridge = self._new_host("bridge", "")
        self._bridge.configure("ip", "-batch", script="link add name lan up type bridge")
        self._filter()

    def new_address(self) -> str:
        return SUBNET.replace("0/24", str(next(self._numbers)))

    def add(self, name: str, *further_addresses: str) -> Host:
        host = self._new_host(name, self.new_address())
        plug = f"link add name {name} up master lan type veth peer name eth0 netns {host.pid}"
        self._bridge.configure("ip", "-batch", script=plug)
        lines = [f"address add {each}/24 dev eth0" for each in (host.address, *further_addresses)]
        lines += ["link set lo up", "link set eth0 up"]
        host.configure("ip", "-batch", script="\n".join(lines))
        self.point(name, host)
        return host

    def point(self, name: str, host: Host) -> None:
        """From now on, every host resolves the name to this one."""
        self._names[name] = host.address
        lines = "".join(f"{address} {each}\n" for each, address in self._names.items())
        # In place, since it is mounted. It never shrinks, and a reader never finds it empty.
        with self._hosts_file.open("r+") as file:
            file.write(lines)

    def move_in(self, host: Host) -> None:
        """This thread, and the threads that it starts, use that host's network until the end."""
        home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        self._stack.callback(os.close, home)
        with Path(f"/proc/{host.pid}/ns/net").open() as there:
            _enter(there.fileno())
        self._stack.callback(_enter, home)

    @contextmanager
    def cut(
        self, address: str, peers: Iterable[str] = (SUBNET,), loss: int = 100
    ) -> Iterator[None]:
        """Drops so many percent of the packets in both directions, and tells neither end."""
        others = f"{{ {', '.join(peers)} }}"
        fate = "drop" if loss == 100 else f"numgen random mod 100 < {loss} drop"
        rules = [
            f"ip saddr {address} ip daddr {others} {fate}",
            f"ip saddr {others} ip daddr {address} {fate}",
        ]
        self._rules += rules
        self._filter()
        yield
        for rule in rules:
            self._rules.remove(rule)
        self._filter()

    def _filter(self) -> None:
        self._bridge.configure("nft", "-f", script=_FILTER.format("\n".join(self._rules)))

    def _new_host(self, name: str, address: str) -> Host:
        command = ["unshare", "--net", "--uts", "--mount", "sh", "-c", _HOLD, name]
        holder = spawn(
            [*command, self._hosts_file], stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        self._stack.enter_context(holder)
        self._stack.callback(holder.kill)
        assert holder.stdout
        if (said := holder.stdout.readline().decode().strip()) != "ready":
            raise CannotRun(f"needs the right to make namespaces: {said}")
        return Host(name, address, holder.pid)


def _enter(namespace: int) -> None:
    if CDLL(None).setns(namespace, _CLONE_NEWNET):
        raise CannotRun("needs the right to enter a network namespace")
