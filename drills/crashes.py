"""Processes that die or hang."""

import signal
import time

from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from drills.outcome import Failed, expect
from drills.radios import Radios
from drills.servers import kill_family, signal_all, stop_dead
from drills.site import Site
from harness.switch import ACK, NACK_1


def kill(site: Site, radios: Radios) -> str:
    for name in PROCESSES:
        site.centre.kill(name)
        if not site.short:
            radios.flow()
    site.bsc.restart()  # so its pages have to come from the processes that took over
    radios.flow()
    for name in ("postgres", "redis"):
        if site.embedded:
            site.centre.kill(name)
        else:
            server = getattr(site, name)
            server.kill()
            server.start()  # as systemd would
        radios.flow()
    return f"killed {', '.join(PROCESSES)}, postgres and redis"


def kill_all(site: Site, radios: Radios) -> str:
    assert site.centre.process
    kill_family(site.centre.process.pid)
    site.centre.stop(signal.SIGKILL)
    site.centre.start()
    return "killed `up` and everything below it at once"


def freeze(site: Site, radios: Radios) -> str:
    frozen, began = stop_dead(site.postgres_pid()), time.monotonic()
    try:
        radios.hear("sip", NACK_1)
        acknowledged = radios.heard("sip", ACK)
        expect("the board to name the database", lambda: site.board.trouble == "database")
        time.sleep(0 if site.short else 15)
        if radios.heard("sip", ACK) > acknowledged:
            raise Failed("a radio got ACK while the database was frozen")
    finally:
        signal_all(frozen, signal.SIGCONT)
    return f"frozen for {time.monotonic() - began:.0f} s"


def promote(site: Site, radios: Radios) -> str:
    site.standby.follow(site.postgres)
    radios.flow()
    site.postgres.kill()
    site.standby.sql("SELECT pg_promote()")
    site.postgres = site.standby
    return "killed the primary, and promoted its standby"
