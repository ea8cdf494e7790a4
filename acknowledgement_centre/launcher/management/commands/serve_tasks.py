import logging
import os
import signal
import threading
import warnings
from datetime import UTC, datetime, timedelta
from typing import Any

from celery.beat import Scheduler, Service
from celery.exceptions import SecurityWarning
from celery.signals import task_prerun
from django.core.management.base import BaseCommand
from django.db import close_old_connections

from ac_core.db.locks import Lock
from ac_core.periodic import Crew, fault_of
from ac_core.processes import failover, memory
from acknowledgement_centre.celery import app
from acknowledgement_centre.health.readings import task_runs
from acknowledgement_centre.health.tasks import beat
from acknowledgement_centre.launcher import node
from acknowledgement_centre.launcher.consumer import WatchfulConsumer

THREADS = 3  # for tasks that come through Redis
_SCHEDULED_THREADS = 5
_RETRY_AFTER = timedelta(minutes=5)
LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
# Seconds of silence after which the database frees a lock for another node.
SCHEDULER_SILENCE = 10
TASK_SILENCE = 60  # a task may wait for a webhook or a mail server


class DueAtStart(Scheduler):
    """A scheduler that runs every task at its start, and keeps no file.

    A daily task therefore still runs on a machine that restarts every day. The tasks run in this
    process, so alarms and seals go on without Redis.
    """

    _crew = Crew("task", _SCHEDULED_THREADS)
    producer = None  # Celery's own would wait for Redis

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        self._crew.run(_run_and_note, entry.task)

    def setup_schedule(self) -> None:
        super().setup_schedule()
        for entry in self.schedule.values():
            entry.last_run_at = LONG_AGO

    def tick(self, *args: Any, **kwargs: Any) -> float:
        """Keeps tasks on time after the clock has been set back, and retries a rare one sooner."""
        now = datetime.now(UTC)
        for entry in self.schedule.values():
            failed = self._crew.fault(_run_and_note, entry.task)
            if entry.last_run_at > now or (failed and now - entry.last_run_at > _RETRY_AFTER):
                entry.last_run_at = LONG_AGO
                self._heap = None  # Celery builds it again
        return super().tick(*args, **kwargs)


class OneAtATime(DueAtStart):
    """Stands by while another node's scheduler works."""

    lead = failover.Lead(Lock.SCHEDULER, SCHEDULER_SILENCE)

    def tick(self, *args: Any, **kwargs: Any) -> float:
        if self.lead.held():
            return min(super().tick(*args, **kwargs) or 0, 1)
        self._crew.run(beat)  # or this node's worker would look stopped
        return 1


class Command(BaseCommand):
    help = "Runs the Celery worker and its scheduler, in one process."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        node.require("REDIS_URL")
        failover.limit_silence(TASK_SILENCE)
        task_prerun.connect(_check_connection)
        os.environ["CELERY_SKIP_CHECKS"] = "1"  # they would load every view
        warnings.simplefilter("ignore", SecurityWarning)  # about root; we accept JSON only
        worker = app.Worker(
            pool_cls="threads",
            concurrency=THREADS,
            consumer_cls=WatchfulConsumer,
            quiet=True,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        # It reconnects by itself, but warns with a traceback; /healthz reports the outage.
        logging.getLogger("celery.worker.consumer").setLevel(logging.ERROR)
        # Every task must survive kill -9, so Celery's slow, chatty warm shutdown buys nothing.
        worker.install_platform_tweaks = lambda _: signal.signal(signal.SIGINT, signal.SIG_DFL)
        memory.settle()
        threading.Thread(target=_schedule, name="scheduler", daemon=True).start()
        worker.start()


def _run_and_note(task: str) -> str:
    """A task that could not do its work returns the reason, for the status page."""
    task_runs.expect(task)
    try:
        fault = app.tasks[task]() or ""
    except Exception as error:
        task_runs.note(task, fault_of(error))
        raise
    task_runs.note(task, fault)
    return fault


def _check_connection(**kwargs: Any) -> None:
    """As before a request: a thread keeps its connection, and replaces one that has died."""
    close_old_connections()


def _schedule() -> None:
    try:
        Service(app, scheduler_cls=OneAtATime).start()
    except Exception:
        logging.getLogger(__name__).exception("The scheduler failed.")
        os._exit(1)  # so that both are started again
