"""Temporary servers from Debian's packages, on Unix sockets in a folder of the drill's own."""

import os
import pwd
import shutil
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import psycopg

from ac_core.processes.children import finish, spawn
from drills.outcome import CannotRun, Failed, expect
from harness.centre import alive


def family(pid: int) -> list[psutil.Process]:
    parent = psutil.Process(pid)
    return [parent, *parent.children(recursive=True)]


def signal_all(processes: Sequence[psutil.Process], how: signal.Signals) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(how)


def stop_dead(pid: int) -> list[psutil.Process]:
    """Freezes a process and all below it; parents first, so that none is born meanwhile."""
    frozen: list[psutil.Process] = []
    while running := [process for process in family(pid) if process not in frozen]:
        signal_all(running, signal.SIGSTOP)
        frozen += running
    return frozen


def kill_family(pid: int) -> None:
    processes = stop_dead(pid)
    signal_all(processes, signal.SIGKILL)
    expect("killed processes to end", lambda: not alive(processes))


class Server:
    def __init__(self, command: Sequence[str | Path], log: Path, **options: Any) -> None:
        self._command, self._log, self._options = command, log, options

    def start(self) -> None:
        with self._log.open("ab") as log:
            options = self._options | {"stdout": log, "stderr": log}
            self.process = spawn(self._command, when_orphaned=signal.SIGQUIT, **options)

    def kill(self) -> None:
        kill_family(self.process.pid)
        self.process.wait()

    def stop(self) -> None:
        if hasattr(self, "process"):
            self.process.send_signal(signal.SIGINT)
            finish(self.process, patience=20)


class Redis(Server):
    def __init__(self, folder: Path) -> None:
        if not (program := shutil.which("redis-server")):
            raise CannotRun("needs Redis: apt-get install redis-server")
        folder.mkdir(mode=0o700)
        self.url = f"unix://{folder}/socket"
        command = [program, "--port", "0", "--save", "", "--unixsocket", f"{folder}/socket"]
        super().__init__(command, folder / "log", cwd=folder, env={})


class Postgres(Server):
    def __init__(self, folder: Path, env: dict[str, str]) -> None:
        if not (found := sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))):
            raise CannotRun("needs PostgreSQL: apt-get install postgresql")
        self.folder, self._bin, self._data = folder, found[-1].parent, folder / "data"
        folder.mkdir(mode=0o700)
        options: dict[str, Any] = {"cwd": "/", "env": env}
        if os.geteuid() == 0:  # which PostgreSQL refuses
            account = pwd.getpwnam("nobody")
            os.chown(folder, account.pw_uid, account.pw_gid)
            options |= {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}
        command: list[str | Path] = [self._bin / "postgres", "-D", self._data, "-k", folder]
        command += ["--listen_addresses=", "--dynamic_shared_memory_type=mmap"]
        super().__init__(command, folder / "log", **options)

    def create(self) -> None:
        self._tool("initdb", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync")
        self.start()
        self.sql("CREATE DATABASE ackcentre")

    def follow(self, primary: "Postgres") -> None:
        """Becomes its synchronous standby."""
        source = f"--host={primary.folder}"
        self._tool("pg_basebackup", source, "--write-recovery-conf", "--checkpoint=fast", "-N")
        self.start()
        primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
        primary.sql("SELECT pg_reload_conf()")
        in_step = "SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"
        expect("the standby to be synchronous", lambda: primary.sql(in_step))

    def start(self) -> None:
        super().start()
        expect(f"PostgreSQL in {self.folder}", self._ready)

    def sql(self, query: str) -> list[Any]:
        address = f"host={self.folder} port=5432 user=ackcentre dbname=postgres"
        with psycopg.connect(address, autocommit=True) as link:
            cursor = link.execute(query)
            return cursor.fetchall() if cursor.description else []

    def _ready(self) -> bool:
        if self.process.poll() is not None:
            raise Failed(f"PostgreSQL did not start: {self._log.read_text()[-500:]}")
        with suppress(psycopg.OperationalError):
            return bool(self.sql("SELECT 1"))
        return False

    def _tool(self, name: str, *arguments: str) -> None:
        command = [f"{self._bin}/{name}", "-D", str(self._data), "--username=ackcentre", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, **self._options)
        if done.returncode:
            raise Failed(f"{name} failed: {done.stderr}")
