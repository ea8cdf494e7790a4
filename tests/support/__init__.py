"""Small helpers for any test."""

import random
import shutil
import socket
import time

import pytest

APT_PACKAGES = {"sipp": "sip-tester"}  # where the package is not named after the program
# Below the ports that Linux gives to outgoing connections, which could take one before we do.
PORTS = range(10_000, 32_000)

_handed_out = set()


def free_port():
    """A loopback port that is free for both TCP and UDP."""
    while True:
        port = random.SystemRandom().choice(PORTS)
        if port in _handed_out:
            continue
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            try:
                tcp.bind(("127.0.0.1", port))
                udp.bind(("127.0.0.1", port))
            except OSError:
                continue
        _handed_out.add(port)
        return port


def wait_for(condition, timeout=60, interval=0.05):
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
