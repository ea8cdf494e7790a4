"""On two nodes, the active process is killed, and then frozen. The other node must carry on."""

import signal
import time
from collections.abc import Callable
from contextlib import closing

import psutil
import psycopg

from ac_core.db.locks import Lock
from drills import ussd
from drills.nodes import Node
from drills.outcome import Failed, expect
from drills.radios import Radios
from drills.site import Site
from harness.switch import ACK, Trunk, report

# How pg_locks shows each role's advisory lock. The interpreter counts once it has written.
_LOCKS = {
    "interpreter": f"objid = {Lock.INTERPRETER} AND backend_xid IS NOT NULL",
    "worker": f"objid = {Lock.SCHEDULER}",
    "cbsp": f"classid = {Lock.BSC_LINK}",
    "gsup": f"classid = {Lock.HLR_LINK}",
}
_HOLDER = """
    SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND {}"""
_HELD_UP = "SELECT 1 FROM pg_locks WHERE relation = 'calls_attempt'::regclass AND NOT granted"
_ATTEMPTS = "SELECT count(*) FROM confirmations_message WHERE msisdn = %s"


def sip(site: Site, radios: Radios) -> str:
    """The audit finds it if one of these radios is counted twice."""
    for how, (first, second) in (
        (signal.SIGKILL, site.nodes),
        (signal.SIGSTOP, reversed(site.nodes)),
    ):
        msisdn, ended = site.ledger.new_radio(), time.monotonic() - 1
        _confirm(first, msisdn, ended)  # as if this ACK had been lost on the air
        site.ledger.acknowledged.add(msisdn)
        first.roles["sip"].send_signal(how)
        _confirm(second, msisdn, ended)
        if site.centre.sql(_ATTEMPTS, [msisdn])[0][0] < 2:
            raise Failed("a retry to the other node was not stored")
        radios.flow()
        time.sleep(15)  # more than the attempts of one confirmation may differ by
        _bring_back(first, "sip")
        _confirm(first, site.ledger.new_radio(), ended)
    return "killed one listener and froze the other; retries went to the other node"


def interpreter(site: Site, radios: Radios) -> str:
    done = "SELECT 1 WHERE NOT EXISTS (SELECT FROM confirmations_pending WHERE message_id <= %s)"
    return _take_over(site, radios, "interpreter", lambda: _reach(site, "interpreted", done))


def scheduler(site: Site, radios: Radios) -> str:
    """Only a scheduled task seals."""
    done = "SELECT 1 FROM confirmations_seal WHERE through >= %s"
    return _take_over(site, radios, "worker", lambda: _reach(site, "sealed", done))


def cbsp(site: Site, radios: Radios, dialled: bool) -> str:
    site.connect_bsc(dialled)
    site.publish()
    return _take_over(site, radios, "cbsp", site.publish)


def gsup(site: Site, radios: Radios) -> str:
    ussd.register(site)
    return _take_over(site, radios, "gsup", lambda: ussd.register(site))


def _take_over(site: Site, radios: Radios, role: str, work: Callable[[], None]) -> str:
    """`work` returns once the role has done something new."""
    seconds = []
    for how in (signal.SIGKILL, signal.SIGSTOP):
        victim, began = _freeze_holder(site, role), time.monotonic()
        victim.roles[role].send_signal(how)
        others = [node for node in site.nodes if node is not victim]
        expect("the other node to take over", lambda: _holder(site, role) in others)  # noqa: B023
        radios.flow()
        work()
        seconds.append(time.monotonic() - began)
        _bring_back(victim, role)
        time.sleep(5)  # in which to start, or to do harm
        work()
    return "the other node did the work {:.0f} s after a kill, {:.0f} s after a freeze".format(
        *seconds
    )


def _holder(site: Site, role: str) -> Node | None:
    names = {name for (name,) in site.centre.sql(_HOLDER.format(_LOCKS[role]))}
    return next((node for node in site.nodes if node.name in names), None)


def _freeze_holder(site: Site, role: str) -> Node:
    """The interpreter is caught at its worst moment: to PostgreSQL a COPY is never idle."""
    with psycopg.connect(site.centre.variables["DATABASE_URL"]) as link:
        if role == "interpreter":
            link.execute("LOCK calls_attempt IN SHARE MODE")
            expect("the interpreter to wait in mid-batch", lambda: site.centre.sql(_HELD_UP))
        expect(f"an active {role} process", lambda: _holder(site, role))
        if not (node := _holder(site, role)):
            raise Failed(f"the active {role} process gave up unasked")
        node.roles[role].send_signal(signal.SIGSTOP)
    return node


def _bring_back(node: Node, role: str) -> None:
    process = node.roles[role]
    if process.poll() is None and psutil.Process(process.pid).status() == psutil.STATUS_STOPPED:
        process.send_signal(signal.SIGCONT)
    else:
        process.wait()
    if died := [name for name, each in node.roles.items() if name != role and each.poll()]:
        raise Failed(f"{', '.join(died)} ended on {node.name}, unasked")
    node.start()


def _reach(site: Site, state: str, done: str) -> None:
    (newest,) = site.centre.sql("SELECT max(id) FROM confirmations_message")
    expect(f"new messages to be {state}", lambda: site.centre.sql(done, newest))


def _confirm(node: Node, msisdn: str, ended: float) -> None:
    with closing(Trunk(node.sip_address)) as trunk:
        expect(
            f"an ACK from {node.name}",
            lambda: trunk.attempt(msisdn, report(msisdn, ended), 1) == ACK,
        )
