"""Small helpers for any test."""

import random
import shutil
import socket
import threading
import time

import pytest

APT_PACKAGES = {"sipp": "sip-tester"}  # where the package is not named after the program
# Below the ports that Linux gives to outgoing connections, which could take one before we do.
PORTS = range(10_000, 32_000)

_BLOCK = 100
_SPACING = 4  # SIPp also takes the ports next to its media port


def _own_ports():
    """Holding the first port of a block keeps every other test process out of the rest of it."""
    while True:
        first = random.SystemRandom().choice(PORTS[::_BLOCK])
        claim = socket.socket()
        try:
            claim.bind(("127.0.0.1", first))
        except OSError:
            claim.close()
        else:
            claim.detach()  # held until this process ends
            yield from range(first + _SPACING, first + _BLOCK, _SPACING)


_ports, _taking = _own_ports(), threading.Lock()


def free_port():
    """A loopback port that is free for both TCP and UDP, and that no other test is given."""
    while True:
        with _taking:
            port = next(_ports)
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            try:
                tcp.bind(("127.0.0.1", port))
                udp.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port


def wait_for(condition, timeout=120, interval=0.05):
    """Returns the first true value of `condition()`."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"still {value!r} after {timeout} s")
        time.sleep(interval)
    return value


def need(program):
    """The path of a peer from apt. Skips the test if it is missing."""
    if path := shutil.which(program):
        return path
    package = APT_PACKAGES.get(program, program)
    pytest.skip(f"needs {program}: apt-get install {package}", allow_module_level=True)
