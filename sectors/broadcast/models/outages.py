"""When a BSC was out of reach. The database itself notes it, as the link returns.

No worker may have run in that time, so the cells' own records need not show it.
"""

from datetime import timedelta

import pgtrigger
from django.db import models

from sectors.broadcast.models.links import LinkStatus

# A link counts as down if its last renewal is this far in the past, or in the future.
STALE_AFTER = timedelta(seconds=5)


class Outage(models.Model):
    controller_id = models.BigIntegerField()
    name = models.TextField()  # the BSC's, at the time
    began_at = models.DateTimeField()
    ended_at = models.DateTimeField()
    disconnected = models.BooleanField()  # or else the same connection went on after a stall


pgtrigger.register(
    pgtrigger.Trigger(
        name="outage_is_noted",
        when=pgtrigger.After,
        operation=pgtrigger.Update,
        func=f"""
            IF OLD.connected <> NEW.connected OR OLD.session IS DISTINCT FROM NEW.session
                OR OLD.connected
                AND NEW.renewed_at > OLD.renewed_at + interval '{STALE_AFTER.seconds} seconds'
            THEN
                INSERT INTO broadcast_outage
                    (controller_id, name, began_at, ended_at, disconnected)
                SELECT id, name, CASE WHEN OLD.connected THEN OLD.renewed_at ELSE OLD.since END,
                    NEW.renewed_at,
                    OLD.connected <> NEW.connected OR OLD.session IS DISTINCT FROM NEW.session
                FROM plan_controller WHERE id = NEW.controller_id;
            END IF;
            RETURN NULL;
        """,
    )
)(LinkStatus)
