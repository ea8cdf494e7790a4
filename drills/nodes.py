"""A node whose roles are each started by their own command. See docs/reference/deployment.md."""

import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from ac_core.processes.children import Child, spawn
from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from drills.namespaces import Host
from drills.outcome import Failed
from harness.centre import MANAGE, Centre

RESTART_AFTER = 1.0  # RestartSec of the systemd unit


class Node(Centre):
    """Its database sessions bear its name. `audit_url` is how the drill reaches the database."""

    def __init__(
        self, folder: Path, env: dict[str, str], host: Host | None = None, audit_url: str = ""
    ) -> None:
        folder.mkdir()
        own = {"AC_LAST_SEAL_FILE": str(folder / "last-seal.json"), "PGAPPNAME": folder.name}
        program = [*(host.prefix if host else []), *MANAGE]
        # With another AC_DATA_DIR on each node, a login would hold on only one.
        super().__init__(folder.parent, env=env | own, program=program)
        self._log_file = folder / "log"
        self.name, self.address = folder.name, self.sip_address[0]
        self.roles: dict[str, Child] = {}
        self.crashes: list[str] = []  # roles that ended otherwise than by SIGKILL
        self._commands = PROCESSES | ({"gsup": "serve_gsup"} if "AC_GSUP_ADDRESS" in env else {})
        self._audit_url = audit_url
        self._disabled: set[str] = set()

    def start(self) -> Self:
        """Starts each role that does not run."""
        for role in self._commands:
            if role not in self.roles or self.roles[role].poll() is not None:
                self._start(role)
        return self

    def stop(self, how: int = signal.SIGKILL) -> None:
        for process in self.roles.values():
            process.send_signal(how)
            process.wait()

    @contextmanager
    def supervised(self) -> Iterator[None]:
        """Meanwhile, a role that ends is started again, as systemd would."""
        ending = threading.Event()
        thread = threading.Thread(target=self._supervise, args=[ending], daemon=True)
        thread.start()
        try:
            yield
        finally:
            ending.set()
            thread.join()

    @contextmanager
    def without(self, role: str) -> Iterator[None]:
        self._disabled.add(role)
        self.roles[role].kill()
        yield
        self._disabled.remove(role)

    def share_logins(self, other: "Node") -> None:
        self.logins, self._tokens = other.logins, other._tokens

    @property
    def output(self) -> str:
        return self._log_file.read_text(errors="replace")

    @property
    def variables(self) -> dict[str, str]:
        return self.env | ({"DATABASE_URL": self._audit_url} if self._audit_url else {})

    def run(self, *command: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        arguments = [*self._program, *map(str, command)]
        done = subprocess.run(arguments, env=self.env, capture_output=True, text=True)
        if check and done.returncode:
            raise Failed(f"{command[0]} failed: {done.stderr.strip()}")
        return done

    def _start(self, role: str) -> None:
        with self._log_file.open("ab") as log:
            arguments = [*self._program, self._commands[role]]
            self.roles[role] = spawn(arguments, env=self.env, stdout=log, stderr=log)

    def _supervise(self, ending: threading.Event) -> None:
        ended: dict[str, float] = {}
        while not ending.wait(0.1):
            for role, process in list(self.roles.items()):
                if process.poll() is None or role in self._disabled:
                    continue
                if time.monotonic() - ended.setdefault(role, time.monotonic()) >= RESTART_AFTER:
                    if process.returncode != -signal.SIGKILL:
                        self.crashes.append(
                            f"{role} on {self.name} exited with {process.returncode}"
                        )
                    del ended[role]
                    self._start(role)


def prepare(nodes: list[Node], keys: Path) -> None:
    """Gives them the same keys, and migrates their database."""
    first = nodes[0]
    first.run("generate_keys", keys)
    name, _, secret = (keys / "secret.env").read_text().strip().partition("=")
    for node in nodes:
        node.env |= {name: secret, "AC_SEAL_KEY_FILE": str(keys / "seal_key.pem")}
        node.share_logins(first)
    first.run("prepare_database")
