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
# Each is a metric, also while there is none.
KINDS = (
    *("standby", "database", "read-only", "redis", "hlr", "process", "refusing", "switch"),
    *("unreadable", "alarm-delivery", "mirror", "feed", "interpreter-lag", "sealing", "task"),
    *("bsc", "broadcast", "updates", "disk", "clock", "time-stamps"),
)
_NOTHING_STORED = "No confirmation is acknowledged, and nothing can be changed. Pages still read."
_CHANNELS = {
    "email": ("mail", "The mail server", "AC_SMTP_ADDRESS and that server"),
    "webhook": ("webhook", "The receiver", "AC_ALARM_WEBHOOK_URL and its receiver"),
}


@dataclass(frozen=True, slots=True)
class Problem:
    kind: str
    summary: str
    advice: str


def found(now: Readings) -> list[Problem]:
    """While nothing can be stored, all else looks stopped, and would only hide the cause."""
    checks = [_servers]
    if now.writable:
        checks += [_processes, _switches, _alarms, _mirror, _feeds, _backlogs, _tasks, _sectors]
        checks += [_machines, _stamps]
    return [problem for check in checks for problem in check(now)]


def describe(role: str) -> tuple[str, str, str]:
    return PROCESSES.get(role, (f"{role} process", role, ""))


def duration(seconds: float) -> str:
    return span(timedelta(seconds=seconds))


def _servers(now: Readings) -> Iterator[Problem]:
    if now.standbys < now.standbys_required or now.parts["database"] == status.NO_STANDBY:
        summary = "No synchronous standby of the database is confirming commits."
        if now.standbys < now.standbys_required:
            summary = (
                f"The database has {now.standbys} of the {now.standbys_required} synchronous "
                "standbys that it requires."
            )
        remedy = "Bring a standby back, or change synchronous_standby_names to go on without it."
        yield Problem("standby", summary, f"{_NOTHING_STORED} {remedy}")
    if now.parts["database"] == status.NOT_ANSWERING:
        advice = "No confirmation is acknowledged meanwhile. Check PostgreSQL and the way to it."
        yield Problem("database", "The database is not answering.", advice)
    if now.parts["database"] == status.READ_ONLY:
        yield Problem(
            "read-only",
            "The database is read-only.",
            f"{_NOTHING_STORED} Promote it if it is a standby, or see why "
            "default_transaction_read_only is on. The centre then recovers by itself.",
        )
    if now.parts["redis"] != status.OK:
        yield Problem(
            "redis",
            "Redis is not answering.",
            "Boards and cell broadcast may be a few seconds slower; all else goes on. Start Redis, "
            "or check REDIS_URL.",
        )
    if now.writable and now.peers.get("hlr", status.OK) != status.OK:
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
    for node in now.refusing:
        yield Problem(
            "refusing",
            f"The SIP listener on {node} has lately been unable to store confirmations.",
            "It answers NACK-1, and radios try again a few times. Its log says why: too many "
            "arrive at once, or the table of messages is locked or cannot grow.",
        )


def _alarms(now: Readings) -> Iterator[Problem]:
    for channel in now.alarm_channels:
        if channel.is_failing:
            way, peer, setting = _CHANNELS[channel.name]
            cause = f"{peer} {channel.fault.rstrip('.')}. " if channel.fault else ""
            yield Problem(
                "alarm-delivery",
                f"Alarms are not going out by {way}: {channel.unsent:,} waiting.",
                f"{cause}Boards still show them, and they are tried again. Check {setting}.",
            )


def _tasks(now: Readings) -> Iterator[Problem]:
    for run in now.tasks:
        if run.is_failing and now.parts["worker"] == status.OK:
            how = "is failing" if run.fault else f"has not finished for {duration(run.age)}"
            advice = f"{run.fault} Read the worker’s log.".strip()
            yield Problem("task", f"{run.work} {how}.", advice)


def _sectors(now: Readings) -> Iterator[Problem]:
    for name, reach in now.bscs.items():
        if not reach.connected and now.parts["cbsp"] == status.OK:
            yield Problem(
                "bsc",
                f"The BSC {name} is out of reach.",
                f"{reach.fault} What its cells broadcast is unknown, and cannot be changed. "
                "Check its link under Broadcast.",
            )
    all_reached = all(reach.connected for reach in now.bscs.values())
    for trouble in now.broadcast:
        if all_reached or trouble.key != "broadcast-unknown":  # which is said above
            yield Problem("broadcast", f"{trouble.title}.", trouble.detail)
    for transport, fault in now.update_faults.items():
        if fault:
            peer = "the HLR" if transport == "gsup" else "the USSD gateway"
            yield Problem(
                "updates",
                f"None of the latest sector updates through {peer} was confirmed.",
                f"{fault} Radios may keep old sectors. Check {peer}.",
            )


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
