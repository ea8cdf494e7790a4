"""How the scheduled tasks fare. A live worker does not prove that its work gets done."""

from dataclasses import dataclass
from math import inf
from time import monotonic

from django.conf import settings

from ac_core.db import sql

_NOTE_EVERY = 10.0  # seconds, while the result stays the same
_GRACE = 120.0  # seconds that a run may be late
_INSERT_SQL = """
    INSERT INTO health_taskrun (task, ended_at, fault) VALUES (%s, clock_timestamp(), %s)
    ON CONFLICT (task)
"""
_NOTE_SQL = f"{_INSERT_SQL} DO UPDATE SET ended_at = excluded.ended_at, fault = excluded.fault"
_READ_SQL = """
    SELECT task, extract(epoch FROM clock_timestamp() - ended_at)::float8, fault
    FROM health_taskrun WHERE task = ANY(%s) ORDER BY task
"""
_WORK = {
    "remove_old_positions": "Removing old positions",
    "watch_calls": "Raising alarms",
    "seal": "Sealing messages",
    "seal_records": "Sealing records",
    "stamp": "Asking for time stamps",
    "beat": "The worker’s heartbeat",
    "count_messages": "Counting messages",
    "clear_sessions": "Clearing ended logins",
    "sweep": "Keeping cell broadcast up to date",
    "follow_plan": "Telling radios of a new plan",
    "renew": "Renewing radios’ sectors",
    "keep_sending": "Sending sector updates",
    "poll_feeds": "Polling position feeds",
    "clear_uploads": "Clearing old uploads",
}

_noted: dict[str, tuple[str, float]] = {}


@dataclass(frozen=True, slots=True)
class Run:
    task: str
    age: float  # seconds since it ended
    fault: str

    @property
    def name(self) -> str:
        return self.task.rpartition(".")[2]

    @property
    def work(self) -> str:
        return _WORK.get(self.name, f"The task {self.name}")

    @property
    def is_failing(self) -> bool:
        return bool(self.fault) or self.age > settings.AC_SCHEDULE[self.task] + _GRACE


def expect(task: str) -> None:
    """So that a first run that never ends is late too."""
    if task not in _noted:
        sql.execute(f"{_INSERT_SQL} DO NOTHING", [task, ""])


def note(task: str, fault: str) -> None:
    """Records that a run has ended; `fault` is empty if it did its work."""
    last, at = _noted.get(task, ("", -inf))
    if fault != last or monotonic() - at > _NOTE_EVERY:
        sql.execute(_NOTE_SQL, [task, fault])
        _noted[task] = fault, monotonic()


def latest() -> list[Run]:
    return [Run(*row) for row in sql.fetch(_READ_SQL, [list(settings.AC_SCHEDULE)])]
