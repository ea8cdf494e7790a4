"""The real `serve_sip` process, and a plain client for it."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psycopg

from ac_core.processes.children import finish, spawn
from harness.centre import CHECKOUT
from tests.confirmations.wire.samples import request
from tests.support import free_port, servers, wait_for

COMMAND = [sys.executable, "-m", "acknowledgement_centre", "serve_sip"]
PATIENT = [sys.executable, "-m", "tests.confirmations.sip.patient", "serve_sip"]


@dataclass
class Listener:
    address: tuple[str, int]
    process: subprocess.Popen
    log: IO[bytes]

    @property
    def sessions(self):
        """The end of a query about its own connections: another listener may be running."""
        return f"FROM pg_stat_activity WHERE application_name = 'sip-{self.address[1]}'"

    @property
    def output(self):
        return os.pread(self.log.fileno(), 2**24, 0).decode()


def _handles_sigterm(process):
    """It binds its sockets first."""
    caught = re.search(r"SigCgt:\s*(\w+)", Path(f"/proc/{process.pid}/status").read_text())[1]
    return int(caught, 16) >> (signal.SIGTERM - 1) & 1


@contextmanager
def listening(host="127.0.0.1", command=PATIENT, **variables):
    """Also checks that the process ends cleanly on SIGTERM, and never met an exception."""
    port = free_port()
    where = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    usual = {
        "AC_SIP_ADDRESS": where,
        "DATABASE_URL": f"{servers.POSTGRES.url}&application_name=sip-{port}&connect_timeout=120",
        "REDIS_URL": "unix:///nonexistent",
    }
    with tempfile.TemporaryFile() as log:
        process = spawn(command, env=os.environ | usual | variables, cwd=CHECKOUT, stderr=log)
        try:
            wait_for(lambda: process.poll() is not None or _handles_sigterm(process))
            yield Listener((host, port), process, log)
        finally:
            process.terminate()
            finish(process, patience=60)
            log.seek(0)
            print(said := log.read().decode())
        assert process.returncode == 0
        assert "Traceback" not in said


@contextmanager
def listening_for_several_tests(**variables):
    """It beats on after its last test has emptied the tables. No later test may see that."""
    with listening(**variables) as listener:
        yield listener
    with psycopg.connect(servers.POSTGRES.url, autocommit=True) as database:
        wait_for(lambda: not database.execute(f"SELECT {listener.sessions}").rowcount)
        database.execute("DELETE FROM health_heartbeat; DELETE FROM health_switch")


class Peer:
    def __init__(self, listener, transport="udp", source=None):
        family = socket.AF_INET6 if ":" in listener.address[0] else socket.AF_INET
        kind = socket.SOCK_DGRAM if transport == "udp" else socket.SOCK_STREAM
        self.socket = socket.socket(family, kind)
        self.socket.settimeout(30)
        if source:
            self.socket.bind((source, 0))
        self.socket.connect(listener.address)
        self.send = self.socket.sendall
        self._unread = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def read(self):
        """The next message without a body, or nothing once the listener has hung up."""
        while b"\r\n\r\n" not in self._unread:
            try:
                data = self.socket.recv(2**17)
            except ConnectionResetError:
                data = b""
            if not data:
                return b""
            self._unread += data
        message, _, self._unread = self._unread.partition(b"\r\n\r\n")
        return message + b"\r\n"

    def final(self, call):
        while True:
            answer = self.read()
            assert answer, "the listener hung up"
            if b"Call-ID: %s\r\n" % call in answer and not answer.startswith(b"SIP/2.0 100"):
                return answer

    def ask(self, data):
        self.send(data)
        return self.final(re.search(rb"Call-Id: (\S+)", data)[1])

    def confirm(self, **changes):
        return verdict(self.ask(request(**changes)))


def verdict(answer):
    return re.search(rb"\r\nUser-to-User: (\w+);", answer)[1].decode()
