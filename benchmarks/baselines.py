"""What the same machine and database do without us, in inserts a second."""

import http.client
import json
import os
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from acknowledgement_centre.launcher.embedded.postgres import binaries
from benchmarks.sip_load import Switch
from harness.centre import Centre
from harness.ports import free_port
from harness.waiting import wait_for

SECONDS = 4
_UUI = "00030D2C01003200000005101932249905063021005505F1"
_TABLE = "CREATE TABLE IF NOT EXISTS baseline (id bigserial PRIMARY KEY, msisdn text, uui text)"


def pgbench(centre: Centre, clients: int = 1) -> float:
    centre.sql(_TABLE)
    program = binaries() / "pgbench"
    options = ["--no-vacuum", "--file=-", f"--time={SECONDS}", f"--client={clients}"]
    options.append(f"--jobs={min(clients, os.cpu_count() or 1)}")
    output = subprocess.check_output(
        [str(program), *options, centre.variables["DATABASE_URL"]],
        input=f"INSERT INTO baseline (msisdn, uui) VALUES ('31840012345', '{_UUI}');",
        text=True,
    )
    return float(re.findall(r"tps = ([0-9.]+)", output)[0])


def plain_drf(centre: Centre, *flags: str, clients: int = 4) -> float:
    centre.sql(_TABLE)
    port = free_port()
    arguments = [centre.variables["DATABASE_URL"], str(port), *flags]
    with subprocess.Popen([sys.executable, "-m", "benchmarks.plain_drf", *arguments]) as server:
        try:
            wait_for(lambda: _listens(port))
            _post_for(port, 0.5)  # warms it up
            with ThreadPoolExecutor(clients) as pool:
                return sum(pool.map(_post_for, [port] * clients, [SECONDS] * clients)) / SECONDS
        finally:
            server.terminate()


def idle_sip(calls: int) -> float:
    """The most that the load source and the loopback can carry."""
    command = [sys.executable, "-m", "benchmarks.idle_sip"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            outcome = Switch(("127.0.0.1", int(server.stdout.readline())), calls).run()
        finally:
            server.terminate()
    return len(outcome.waits) / outcome.seconds


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _post_for(port: int, seconds: float) -> int:
    body = json.dumps({"msisdn": "31840012345", "uui": _UUI}).encode()
    done, until = 0, time.monotonic() + seconds
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as link:
        while time.monotonic() < until:
            link.request("POST", "/", body, {"Content-Type": "application/json"})
            answer = link.getresponse()
            if answer.read() and answer.status != 201:
                raise RuntimeError(f"The baseline answered {answer.status}.")
            done += 1
    return done
