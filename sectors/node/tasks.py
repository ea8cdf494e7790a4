import logging

from celery import shared_task

from ac_core.periodic import until_the_next_run
from sectors.node.outbox import gateway
from sectors.node.updates import renewal

log = logging.getLogger(__name__)

_HELD_UP = "Sector updates are held up"


@shared_task
def follow_plan() -> str:
    """Updates radios after a change of plan. It polls, since a scheduled plan sends no signal."""
    with until_the_next_run(log, _HELD_UP) as attempt:
        renewal.follow_plan()
    return attempt.fault


@shared_task
def renew() -> str:
    with until_the_next_run(log, _HELD_UP) as attempt:
        renewal.renew()
    return attempt.fault


@shared_task
def keep_sending() -> None:
    """The sender has a thread of its own, so that no task waits for a slow gateway."""
    gateway.keep_running()
