"""The real `serve_hep` process, Kamailio as its mirror, and SIPp as switch and dispatchers."""

import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from ac_core.processes.children import finish, spawn
from tests.confirmations.sip.peers import listening
from tests.support import free_port, need, wait_for

ANSWERING, ABSENT = ("71234501", "71234502"), "71234509"
KAMAILIO = """#!KAMAILIO
children=1
disable_tcp=yes
dns=no
rev_dns=no
auto_aliases=no
listen=udp:127.0.0.1:{port}
loadmodule "tm.so"
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "siptrace.so"
modparam("siptrace", "duplicate_uri", "sip:127.0.0.1:{mirror}")
modparam("siptrace", "hep_mode_on", 1)
modparam("siptrace", "hep_version", 3)
modparam("siptrace", "trace_to_database", 0)
modparam("siptrace", "trace_on", 1)
modparam("siptrace", "trace_mode", 1)
request_route {{
    if (method == "OPTIONS") {{ sl_send_reply("200", "OK"); exit; }}
    $du = "sip:127.0.0.1:{answering}";
    if ($rU == "{absent_number}") $du = "sip:127.0.0.1:{absent}";
    t_relay();
}}
"""


def _send(*lines):
    return "<send><![CDATA[\n" + "\n".join(lines) + "\nContent-Length: 0\n\n]]></send>"


def _request(method, *headers, sequence=1, branch="i", to="To: <sip:[field0]@desks.example>"):
    return _send(
        f"{method} sip:[field0]@127.0.0.1 SIP/2.0",
        f"Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK{branch}[pid]-[call_number]",
        "From: <sip:5012345299@switch.example;user=gsmr>;tag=[call_number]",
        *(to, "Call-ID: [call_id]", f"CSeq: {sequence} {method}", "Max-Forwards: 70", *headers),
    )


def _response(status, via="[last_Via:]", sequence="[last_CSeq:]", tag=";tag=d[call_number]"):
    copied = "[last_From:]", f"[last_To:]{tag}", "[last_Call-ID:]"
    return _send(f"SIP/2.0 {status}", via, *copied, sequence)


_RING = (
    _request("INVITE", "Resource-Priority: q735.0", "P-Asserted-Identity: <tel:+31840000001>")
    + '<recv response="100" optional="true"/><recv response="180"/>'
)
_RUNG = '<recv request="INVITE"/>' + _response("180 Ringing")
TALK = f"""{_RING}<recv response="200"/>{_request("ACK", branch="a", to="[last_To:]")}
    <pause milliseconds="400"/>{_request("BYE", sequence=2, branch="b", to="[last_To:]")}
    <recv response="200"/>"""
GIVE_UP = f"""{_RING}{_request("CANCEL")}<recv response="200"/><recv response="487"/>
    {_request("ACK", to="[last_To:]")}"""
_ANSWER = f"""{_RUNG}<pause milliseconds="100"/>{_response("200 OK")}<recv request="ACK"/>
    <recv request="BYE"/>{_response("200 OK", tag="")}"""
# The proxy passes only its own Via in a CANCEL, and answers the switch's INVITE itself.
_STAY_AWAY = f"""{_RUNG}<recv request="CANCEL"/>{_response("200 OK")}
    {_response("487 Request Terminated", sequence="CSeq: 1 INVITE")}<recv request="ACK"/>"""


@contextmanager
def mirror_listening():
    address = "127.0.0.1", free_port()
    command = [sys.executable, "-m", "acknowledgement_centre", "serve_hep"]
    with listening(
        command=command, AC_HEP_ADDRESS="{}:{}".format(*address), AC_HEP_PEERS="127.0.0.1"
    ):
        yield address


class Link(threading.Thread):
    """The way from the mirror to the centre. `copies` says how often each packet gets through."""

    def __init__(self, centre, copies):
        super().__init__(daemon=True)
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.centre, self.copies, self.passed = centre, copies, []

    def run(self):
        with self.socket:
            while packet := self.socket.recv(65535):
                for _ in range(self.copies(packet)):
                    self.socket.sendto(packet, self.centre)
                    self.passed.append(packet)

    def stop(self):
        with socket.socket(type=socket.SOCK_DGRAM) as own:
            own.sendto(b"", self.socket.getsockname())
        self.join()


def _sipp(folder, scenario, port, *more):
    file = folder / f"{port}.xml"
    file.write_text(f'<?xml version="1.0"?>\n<scenario name="leg">{scenario}</scenario>')
    command = [need("sipp"), "-sf", file, "-nostdin", "-i", "127.0.0.1", "-p", port, "-bind_local"]
    command += ["-ci", "127.0.0.1", "-cp", free_port(), "-mi", "127.0.0.1", "-mp", free_port()]
    return [str(word) for word in (*command, *more)]


def _is_bound(port):
    return f"0100007F:{port:04X} " in Path("/proc/net/udp").read_text()


@contextmanager
def railway(folder, centre, copies=lambda packet: 1):
    """Gives a function that plays a scenario to each of some dispatchers, and the link."""
    link, port, answering, absent = Link(centre, copies), free_port(), free_port(), free_port()
    ports = {"port": port, "answering": answering, "absent": absent}
    configuration = KAMAILIO.format(
        mirror=link.socket.getsockname()[1], absent_number=ABSENT, **ports
    )
    (folder / "kamailio.cfg").write_text(configuration)
    commands = [
        [need("kamailio"), "-f", folder / "kamailio.cfg", "-DD", "-E", "-Y", folder, "-m", "16"],
        _sipp(folder, _ANSWER, answering),
        _sipp(folder, _STAY_AWAY, absent),
    ]

    def call(scenario, *dispatchers):
        (folder / "desks.csv").write_text("\n".join(["SEQUENTIAL", *dispatchers, ""]))
        command = _sipp(folder, scenario, free_port(), f"127.0.0.1:{port}", "-m", len(dispatchers))
        command += ["-inf", "desks.csv", "-recv_timeout", "30000", "-r", "1000"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=90)
        assert done.returncode == 0, done.stderr + done.stdout

    link.start()
    children = [spawn(command, cwd=folder, stdout=subprocess.DEVNULL) for command in commands]
    try:
        wait_for(lambda: all(map(_is_bound, ports.values())) or any(c.poll() for c in children))
        yield call, link
    finally:
        for child in children:
            with suppress(ProcessLookupError):
                child.terminate()
            finish(child, patience=30)
        link.stop()
