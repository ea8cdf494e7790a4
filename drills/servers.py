"""Temporary servers from Debian's packages, on Unix sockets in a folder of the drill's own.

One that is given a host of the test network also listens there.
"""

import os
import pwd
import shutil
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import psutil
import psycopg

from ac_core.processes.children import finish, spawn
from drills.namespaces import SUBNET, Host
from drills.outcome import CannotRun, Failed, expect
from harness.centre import alive

# The drill's own sessions must work while the centre's cannot.
_UNHINDERED = "-c synchronous_commit=local -c default_transaction_read_only=off"
# When the first process of a PID namespace dies, all die, even frozen ones.
_CONTAINED = ["unshare", "--pid", "--ipc", "--fork", "--kill-child"]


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
    def __init__(
        self, command: Sequence[str | Path], log: Path, host: Host | None = None, **options: Any
    ) -> None:
        self._command, self._log, self._host, self._options = command, log, host, options

    @property
    def host(self) -> Host:
        assert self._host, "this server is not on the test network"
        return self._host

    def start(self) -> None:
        with self._log.open("ab") as log:
            options = self._options | {"stdout": log, "stderr": log}
            last_signal = signal.SIGKILL if self._host else signal.SIGQUIT
            self.process = spawn(self._command, when_orphaned=last_signal, **options)

    def kill(self) -> None:
        kill_family(self.process.pid)
        self.process.wait()

    def stop(self) -> None:
        if not hasattr(self, "process") or self.process.poll() is not None:
            return
        if self._host:  # it may be frozen, or wait for a peer that is
            self.kill()
        else:
            self.process.send_signal(signal.SIGINT)
            finish(self.process, patience=20)


class Redis(Server):
    def __init__(self, folder: Path, host: Host | None = None) -> None:
        if not (program := shutil.which("redis-server")):
            raise CannotRun("needs Redis: apt-get install redis-server")
        folder.mkdir(mode=0o700)
        self.url = f"unix://{folder}/socket"
        command = [program, "--save", "", "--dir", str(folder), "--unixsocket", f"{folder}/socket"]
        if host:
            command = [*host.prefix, *command, "--bind", host.address, "--protected-mode", "no"]
        else:
            command += ["--port", "0"]
        super().__init__(command, folder / "log", host, env={})


class Postgres(Server):
    def __init__(self, folder: Path, env: dict[str, str], host: Host | None = None) -> None:
        if not (found := sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))):
            raise CannotRun("needs PostgreSQL: apt-get install postgresql")
        self.folder, self._bin, self._data = folder, found[-1].parent, folder / "data"
        folder.mkdir(mode=0o700)
        options: dict[str, Any] = {"cwd": "/", "env": env}
        self._prefix: list[str] = []
        if os.geteuid() == 0:  # which PostgreSQL refuses
            account = pwd.getpwnam("nobody")
            os.chown(folder, account.pw_uid, account.pw_gid)
            if host:  # which only root may enter
                self._prefix = [*host.prefix, *_CONTAINED, "setpriv", "--pdeathsig=KILL"]
                self._prefix += [f"--reuid={account.pw_uid}", f"--regid={account.pw_gid}"]
                self._prefix += ["--clear-groups"]
            else:
                options |= {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}
        command: list[str | Path] = [*self._prefix, self._bin / "postgres", "-D", self._data]
        command += ["-k", folder, f"--listen_addresses={host.address if host else ''}"]
        command += ["--dynamic_shared_memory_type=mmap", "--wal_keep_size=256MB"]
        super().__init__(command, folder / "log", host, **options)

    def create(self) -> None:
        self._tool("initdb", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync")
        if self._host:
            with (self._data / "pg_hba.conf").open("a") as rules:
                rules.write(f"host all,replication all {SUBNET} trust\n")
        self.start()
        self.sql("CREATE DATABASE ackcentre")

    def follow(self, primary: "Postgres") -> None:
        """Becomes its synchronous standby, whatever it was before."""
        shutil.rmtree(self._data, ignore_errors=True)
        source = f"--host={primary.host.address if self._host else primary.folder}"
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
        with psycopg.connect(
            address, autocommit=True, connect_timeout=10, options=_UNHINDERED
        ) as link:
            cursor = link.execute(query)
            return cursor.fetchall() if cursor.description else []

    def direct_url(self, other: "Postgres") -> str:
        """For the drill itself: whichever of the two is the primary, with no long wait."""
        options = quote(f"{_UNHINDERED} -c statement_timeout=20s")
        return (
            f"postgresql://ackcentre@/ackcentre?host={self.folder},{other.folder}&port=5432"
            f"&target_session_attrs=primary&connect_timeout=10&options={options}"
        )

    def _ready(self) -> bool:
        if self.process.poll() is not None:
            raise Failed(f"PostgreSQL did not start: {self._log.read_text()[-500:]}")
        with suppress(psycopg.OperationalError):
            return bool(self.sql("SELECT 1"))
        return False

    def _tool(self, name: str, *arguments: str) -> None:
        command = [f"{self._bin}/{name}", "-D", str(self._data), "--username=ackcentre", *arguments]
        done = subprocess.run(
            [*self._prefix, *command], capture_output=True, text=True, **self._options
        )
        if done.returncode:
            raise Failed(f"{name} failed: {done.stderr}")
