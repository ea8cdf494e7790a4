"""A confirmation that was acknowledged is there afterwards, whatever is killed and when."""

import http.client
import itertools
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil

from acknowledgement_centre.confirmations.wire.uui import Answer, decode_answer
from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from harness.centre import alive
from tests.support import wait_for

UUI = "00020DC20100780000000500193224990500"


def by_http(centre, msisdn):
    body = {"msisdn": msisdn, "uui": UUI}
    _, answer = centre.request("/api/v1/confirmations/", body, role="gateway")
    return isinstance(answer, dict) and answer.get("ack") == "ACK"


def by_sip(centre, msisdn, patience=1):
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.settimeout(patience)
        link.connect(centre.sip_address)

        def send(method, to, *more):
            lines = [
                f"{method} sip:1612@127.0.0.1 SIP/2.0",
                f"Via: SIP/2.0/UDP 127.0.0.1:{link.getsockname()[1]};branch=z9hG4bK{msisdn}",
                f"From: <sip:{msisdn}@127.0.0.1>;tag=1",
                f"To: {to}",
                f"Call-ID: {msisdn}",
                f"CSeq: 1 {method}",
                "Max-Forwards: 70",
                *more,
            ]
            link.send("\r\n".join([*lines, "Content-Length: 0", "", ""]).encode())

        send("INVITE", "<sip:1612@127.0.0.1>", f"User-to-User: {UUI};encoding=hex")
        headers = {}
        while headers.get("Call-ID") != msisdn or "User-to-User" not in headers:
            lines = link.recv(9000).decode().splitlines()
            headers = dict(line.split(": ", 1) for line in lines if ": " in line)
        send("ACK", headers["To"])
        return decode_answer(bytes.fromhex(headers["User-to-User"].split(";")[0])) == Answer.ACK


@contextmanager
def load(centre):
    """Yields, for each transport, the growing list of radios that got an ACK."""
    acknowledged = {by_sip: [], by_http: []}
    numbers, done = itertools.count(491_830_000_000), threading.Event()

    def send(transport):
        while not done.wait(0.005):
            msisdn = str(next(numbers))
            with suppress(OSError, http.client.HTTPException):
                if transport(centre, msisdn):
                    acknowledged[transport].append(msisdn)

    with ThreadPoolExecutor(6) as pool:
        senders = [pool.submit(send, transport) for transport in [*acknowledged] * 3]
        try:
            yield list(acknowledged.values())
        finally:
            done.set()
    for sender in senders:
        sender.result()


def wait_until_flowing(lists):
    marks = [(radios, len(radios) + 25) for radios in lists]
    wait_for(lambda: all(len(radios) >= mark for radios, mark in marks))


def test_kill_9_of_every_process_loses_no_acknowledged_confirmation(start_centre):
    centre = start_centre()
    centre.token("gateway")
    with load(centre) as lists:
        for name in ["postgres", "redis", *PROCESSES]:
            wait_until_flowing(lists)
            centre.kill(name)
        wait_until_flowing(lists)

        family = centre.family()  # and now all at once, with every PostgreSQL backend
        for process in [psutil.Process(centre.process.pid), *family]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        centre.stop(signal.SIGKILL)
        wait_for(lambda: not alive(family))
    centre.start()

    acknowledged = {(msisdn,) for radios in lists for msisdn in radios}
    assert acknowledged <= set(centre.sql("SELECT msisdn FROM confirmations_message"))
    wait_for(lambda: not centre.sql("SELECT 1 FROM confirmations_pending"))
    assert acknowledged <= set(centre.sql("SELECT msisdn FROM calls_confirmation"))
