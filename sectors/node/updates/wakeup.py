"""Tells the senders that updates are waiting."""

import logging

from django.db import Error

from ac_core.db import sql

logger = logging.getLogger(__name__)

CHANNEL = "ussd_updates"
WAKE_SQL = f"NOTIFY {CHANNEL}"


def wake() -> None:
    """Call after queueing an `Update`. Inside a transaction, it takes effect at the commit.

    Best effort: senders also look for themselves.
    """
    try:
        sql.execute(WAKE_SQL)
    except Error as error:
        logger.debug("The senders were not woken: %s", error)
