"""The real `serve_sip` process, and a plain client for it."""

import os
import re
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

import psutil

from acknowledgement_centre.launcher.children import finish, spawn
from tests.confirmations.wire.samples import request
from tests.support import free_port, wait_for

COMMAND = [sys.executable, "-m", "acknowledgement_centre", "serve_sip"]


@dataclass
class Listener:
    address: tuple[str, int]
    process: subprocess.Popen
    log: IO[bytes]

    @property
    def output(self):
        return os.pread(self.log.fileno(), 2**24, 0).decode()


@contextmanager
def listening(host="127.0.0.1", **variables):
    """Also checks that the process ends cleanly on SIGTERM, and never met an exception."""
    port = free_port()
    where = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    no_redis = {"REDIS_URL": "unix:///nonexistent"}
    with tempfile.TemporaryFile() as log:
        env = os.environ | no_redis | {"AC_SIP_ADDRESS": where} | variables
        process = spawn(COMMAND, env=env, stderr=log)
        try:
            bound = psutil.Process(process.pid).net_connections
            wait_for(lambda: process.poll() is not None or bound("udp"))
            yield Listener((host, port), process, log)
        finally:
            process.terminate()
            finish(process, patience=20)
            log.seek(0)
            print(said := log.read().decode())
        assert process.returncode == 0
        assert "Traceback" not in said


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
