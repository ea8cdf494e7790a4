"""Says in words what is wrong, and what to do. The gravest comes first."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.template.defaultfilters import filesizeformat

from acknowledgement_centre.health import position_feeds, status
from acknowledgement_centre.health.readings import mirror, unreadable
from acknowledgement_centre.health.readings.snapshot import Readings
from acknowledgement_centre.web.page_tags import span

INTERPRETER_LAG = 10.0  # seconds
SEALING_LAG = 60.0
CLOCK_DRIFT = 1.0
DISK_SHARE, DISK_BYTES = 0.1, 50 * 2**30  # low is below both
# Each role's name, its command, and what its absence means.
PROCESSES = {
    "sip": ("SIP listener", "serve_sip", "No confirmation is received by SIP."),
    "interpreter": ("interpreter", "interpret", "Messages are kept, but boards show nothing new."),
    "worker": ("worker", "serve_tasks", "Alarms, sealing and cell broadcast wait for it."),
    "cbsp": ("BSC link", "serve_cbsp", "No change of broadcast reaches a BSC."),
    "hep": ("HEP listener", "serve_hep", mirror.EFFECT),
    "gsup": ("HLR link", "serve_gsup", "No USSD is exchanged through the HLR."),
}


@dataclass(frozen=True, slots=True)
class Problem:
    kind: str
    summary: str
    advice: str


def found(now: Readings) -> list[Problem]:
    checks = (_servers, _processes, _switches, _mirror, _feeds, _backlogs, _machines, _stamps)
    return [problem for check in checks for problem in check(now)]


def describe(role: str) -> tuple[str, str, str]:
    return PROCESSES.get(role, (f"{role} process", role, ""))


def duration(seconds: float) -> str:
    return span(timedelta(seconds=seconds))


def _servers(now: Readings) -> Iterator[Problem]:
    if now.standbys < now.standbys_required:
        yield Problem(
            "standby",
            f"The database has {now.standbys} of the {now.standbys_required} synchronous standbys "
            "that it requires.",
            "Commits wait, so no confirmation is acknowledged, and processes may look stopped. "
            "Bring a standby back, or change synchronous_standby_names to go on without it.",
        )
    if now.parts["redis"] != status.OK:
        yield Problem(
            "redis",
            "Redis is not answering.",
            "Confirmations are still stored, but tasks wait. Start Redis, or check REDIS_URL.",
        )
    if now.peers.get("hlr", status.OK) != status.OK:
        yield Problem(
            "hlr",
            "The HLR is not connected.",
            "Trains cannot register by USSD. Check the HLR and AC_GSUP_ADDRESS.",
        )


def _processes(now: Readings) -> Iterator[Problem]:
    for role in status.ROLES:
        name, command, effect = describe(role)
        start = f"Read the log of the stopped process, and start “ackcentre {command}” again."
        stopped = [
            (node.name, process.age)
            for node in now.nodes
            for process in node.processes
            if (process.role, process.state) == (role, "stopped")
        ]
        if covered := now.parts[role] == status.OK:
            effect = "Another node does this work."
        for node, age in stopped:
            retire = f" If the node is retired, run “ackcentre forget_node {node}”." * covered
            summary = f"The {name} on {node} has been silent for {duration(age)}."
            yield Problem("process", summary, f"{effect} {start}{retire}")
        if not (stopped or covered):
            yield Problem("process", f"No {name} is running.", f"{effect} {start}")


def _switches(now: Readings) -> Iterator[Problem]:
    for switch in now.switches:
        if switch.silent:
            how = "never been heard"
            if switch.age is not None:
                how = f"been silent for {duration(switch.age)}"
            yield Problem(
                "switch",
                f"The switch at {switch.host} has {how}.",
                "Its confirmations may not be arriving. Check its trunk to the centre, its "
                "keep-alives, and that AC_SIP_PEERS admits it.",
            )
    for misread in now.misread:
        yield Problem(
            "unreadable",
            f"{misread.title}: {misread.unreadable} of its last {misread.judged}.",
            f"{unreadable.EFFECT} Check that it passes on the user-to-user information. "
            f"The latest reason: {misread.reason}",
        )


def _mirror(now: Readings) -> Iterator[Problem]:
    if mirror.is_silent(now.mirrored):
        check = "Check that it sends to AC_HEP_ADDRESS, and that AC_HEP_PEERS admits it."
        yield Problem("mirror", f"{mirror.SILENT}.", f"{mirror.EFFECT} {check}")
    for count in now.mirrored:
        if count.advice:
            yield Problem("mirror", f"Mirrored packets: {count.words}.", count.advice)


def _feeds(now: Readings) -> Iterator[Problem]:
    for feed in now.feeds:
        if feed.is_down:
            check = "Check the feed, its settings, and that a worker runs."
            advice = f"{position_feeds.cause(feed)} {position_feeds.EFFECT} {check}"
            yield Problem("feed", f"{position_feeds.title(feed)}.", advice)


def _backlogs(now: Readings) -> Iterator[Problem]:
    if now.interpreter_lag > INTERPRETER_LAG:
        yield Problem(
            "interpreter-lag",
            f"The interpreter is {duration(now.interpreter_lag)} behind.",
            "Messages are kept, but boards show them late. This passes after an import or a "
            "rebuild; otherwise look at the interpreter's log and the database's load.",
        )
    if now.sealing_lag > SEALING_LAG:
        yield Problem(
            "sealing",
            f"Sealing has been held up for {duration(now.sealing_lag)}.",
            "New messages are kept, but a change to them could not be proved. Look for a stopped "
            "worker, a long import, or an error about keys in the worker's log.",
        )


def _machines(now: Readings) -> Iterator[Problem]:
    for node in now.nodes:
        free, size, offset = node.disk_free, node.disk_size, node.clock_offset
        if free is not None and size and free < min(DISK_SHARE * size, DISK_BYTES):
            yield Problem(
                "disk",
                f"The disk of {node.name} is low: {filesizeformat(free)} of "
                f"{filesizeformat(size)} are free.",
                "A database on a full disk acknowledges nothing. Free or add space where "
                "AC_DATA_DIR lies.",
            )
        if offset is not None and abs(offset) > CLOCK_DRIFT:
            yield Problem(
                "clock",
                f"The clock of {node.name} is {abs(offset):.1f} s "
                f"{'ahead of' if offset > 0 else 'behind'} the database’s.",
                "Times of calls are worked out from the clock of the node that receives them. "
                "Check time synchronisation on both machines.",
            )


def _stamps(now: Readings) -> Iterator[Problem]:
    if now.authority and now.authority.fault:
        yield Problem(
            "time-stamps",
            f"Seals have got no time stamp for {duration(now.authority.failing_for)}.",
            f"{now.authority.fault} Sealing goes on, and the seals will be stamped late. Check the "
            "authority, AC_TIMESTAMP_URL and AC_TIMESTAMP_ROOTS_FILE.",
        )
