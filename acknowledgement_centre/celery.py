"""The Celery application. Redis may lose a task, so each must be safe to repeat and to miss."""

import re
from pathlib import Path
from typing import Any

from celery import Celery
from django.apps import apps
from django.conf import settings

# A sender tries once, since a lost wake-up only delays the work.
_TRANSPORT = {"socket_timeout": 3, "socket_connect_timeout": 2, "max_retries": 0}


def _configuration() -> dict[str, Any]:
    secure = settings.REDIS_URL.startswith("rediss:")
    broker = re.sub(r"^unix:", "redis+socket:", settings.REDIS_URL)
    if broker.startswith("redis+socket:"):
        broker = re.sub(r"([?&])db=", r"\1virtual_host=", broker)
    return {
        "broker_url": broker,
        "broker_use_ssl": {"ssl_cert_reqs": "required"} if secure else False,
        "broker_connection_max_retries": None,
        "broker_transport_options": _TRANSPORT,
        "CELERY_DB_REUSE_MAX": 10_000,  # tasks; by default each one connects to the database anew
        "task_default_queue": "ackcentre-demo" if settings.AC_DEMO else "ackcentre",
        "task_ignore_result": True,
        "worker_cancel_long_running_tasks_on_connection_loss": True,
        "worker_enable_remote_control": False,
        "worker_hijack_root_logger": False,
        "worker_redirect_stdouts": False,
        "beat_schedule": {
            task: {"task": task, "schedule": seconds}
            for task, seconds in settings.AC_SCHEDULE.items()
        },
    }


def _apps_with_tasks() -> list[str]:
    """Looks for files and does not try imports, because a moved module still imports, with a
    warning.
    """
    return [each.name for each in apps.get_app_configs() if Path(each.path, "tasks.py").exists()]


app = Celery("acknowledgement_centre")
app.add_defaults(_configuration)
app.set_default()
app.autodiscover_tasks(_apps_with_tasks)
