"""Whether what the centre sends arrives: alarms, sector updates, and cell broadcast."""

from dataclasses import dataclass

from django.conf import settings
from django.db.models import Q

from ac_core.db import sql
from sectors.broadcast.current_state import Reach, reach_of
from sectors.plan.models import Bsc, Cell

# One that a dead sender had claimed is due again after two minutes.
ALARM_OVERDUE = 60.0  # seconds
_ALARMS_SQL = """
    SELECT count(*), coalesce(extract(epoch FROM now() - min(due_at))::float8, 0),
        coalesce((array_agg(fault ORDER BY due_at DESC) FILTER (WHERE fault <> ''))[1], '')
    FROM calls_alarmdelivery WHERE channel = %s AND delivered_at IS NULL
"""
_FEWEST_RADIOS = 3  # one radio may simply be switched off
# The table has no index on time, so only the newest updates are read.
_UPDATES_SQL = """
    SELECT transport, count(DISTINCT msisdn), bool_or(state = 'confirmed'),
        (array_agg(fault ORDER BY id DESC))[1]
    FROM (
        SELECT *, row_number() OVER (PARTITION BY transport ORDER BY id DESC) AS place
        FROM (SELECT * FROM node_update ORDER BY id DESC LIMIT 2000) newest
        WHERE queued_at > now() - interval '1 hour' AND (state = 'confirmed'
            OR fault <> '' AND (state IN ('queued', 'failed', 'unconfirmed') OR attempts > 1))
    ) judged WHERE place <= 20 GROUP BY transport
"""


@dataclass(frozen=True, slots=True)
class AlarmChannel:
    name: str  # "email" or "webhook"
    unsent: int
    overdue: float  # seconds
    fault: str  # of the latest attempt that failed

    @property
    def is_failing(self) -> bool:
        return bool(self.fault) or self.overdue > ALARM_OVERDUE


def alarm_channels() -> list[AlarmChannel]:
    """Those that are set up."""
    addresses = {"email": settings.AC_ALARM_EMAIL_TO, "webhook": settings.AC_ALARM_WEBHOOK_URL}
    return [
        AlarmChannel(name, *sql.fetch(_ALARMS_SQL, [name])[0])
        for name, address in addresses.items()
        if address
    ]


def update_faults() -> dict[str, str]:
    """For each transport, the latest fault if none of its last updates reached a radio."""
    return {"http": "", "gsup": ""} | {
        transport: fault
        for transport, radios, any_confirmed, fault in sql.fetch(_UPDATES_SQL)
        if radios >= _FEWEST_RADIOS and not any_confirmed
    }


def bscs() -> dict[str, Reach]:
    """Those that have an address, or a cell of our network."""
    serving = Cell.objects.filter(network__ours=True).values("controller")
    expected = Bsc.objects.filter(Q(pk__in=serving) | Q(link__address__isnull=False))
    return {bsc.name: reach_of(bsc) for bsc in expected.select_related("status").order_by("name")}
