"""A node whose roles are each started by their own command. See docs/reference/deployment.md."""

import signal
import subprocess
from pathlib import Path
from typing import Self

from ac_core.processes.children import Child, spawn
from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from drills.outcome import Failed
from harness.centre import MANAGE, Centre

_COMMANDS = PROCESSES | {"gsup": "serve_gsup"}


class Node(Centre):
    """Nothing supervises it. Its database sessions bear its name."""

    def __init__(self, folder: Path, shared: dict[str, str]) -> None:
        folder.mkdir()
        own = {"AC_LAST_SEAL_FILE": str(folder / "last-seal.json"), "PGAPPNAME": folder.name}
        super().__init__(folder, env=shared | own)
        self.name = folder.name
        self.roles: dict[str, Child] = {}

    def start(self) -> Self:
        """Starts each role that does not run, as systemd would."""
        with (self.data_dir / "log").open("ab") as log:
            for role, command in _COMMANDS.items():
                if role not in self.roles or self.roles[role].poll() is not None:
                    arguments = [*MANAGE, command]
                    self.roles[role] = spawn(arguments, env=self.env, stdout=log, stderr=log)
        return self

    def stop(self, how: int = signal.SIGKILL) -> None:
        for process in self.roles.values():
            process.send_signal(how)
            process.wait()

    @property
    def output(self) -> str:
        return (self.data_dir / "log").read_text(errors="replace")

    @property
    def variables(self) -> dict[str, str]:
        return self.env

    def run(self, *command: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        arguments = [*MANAGE, *map(str, command)]
        done = subprocess.run(arguments, env=self.env, capture_output=True, text=True)
        if check and done.returncode:
            raise Failed(f"{command[0]} failed: {done.stderr.strip()}")
        return done


def two_nodes(folder: Path, servers: dict[str, str]) -> list[Node]:
    """Prepared, but not started."""
    keys = folder / "keys"
    east, west = (Node(folder / name, servers) for name in ("east", "west"))
    east.run("generate_keys", keys)
    name, _, secret = (keys / "secret.env").read_text().strip().partition("=")
    for node in (east, west):
        node.env |= {name: secret, "AC_SEAL_KEY_FILE": str(keys / "seal_key.pem")}
    east.run("prepare_database")
    return [east, west]
