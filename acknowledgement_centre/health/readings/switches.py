"""When each switch was last heard. Only those of AC_SWITCHES are expected to speak."""

from dataclasses import dataclass

from django.conf import settings

from ac_core.db import sql
from acknowledgement_centre.health.readings import message_counts

LISTED = 50  # of those that are not watched
HEARD_SQL = """
    INSERT INTO health_switch (host, heard_at)
    SELECT host, clock_timestamp() FROM unnest(%s::text[]) host ORDER BY host
    ON CONFLICT (host) DO UPDATE SET heard_at = excluded.heard_at
"""
_AGES_SQL = f"""
    SELECT regexp_replace(host, '^::ffff:', ''),
        extract(epoch FROM clock_timestamp() - max(heard_at))::float8
    FROM (
        SELECT host, heard_at FROM health_switch
        UNION ALL
        SELECT {message_counts.HOST_SQL}, max(stored_at) FROM confirmations_message
        WHERE {message_counts.UNCOUNTED_SQL} AND {message_counts.BY_SIP_SQL} GROUP BY peer
    ) heard GROUP BY 1 ORDER BY 2
"""


@dataclass(frozen=True, slots=True)
class Heard:
    host: str
    age: float | None  # None if it was never heard
    watched: bool

    @property
    def silent(self) -> bool:
        return self.watched and (self.age is None or self.age > settings.AC_SWITCH_SILENCE)


def heard() -> list[Heard]:
    ages = dict(sql.fetch(_AGES_SQL))
    watched = [
        Heard(host, ages.pop(host, None), True) for host in dict.fromkeys(settings.AC_SWITCHES)
    ]
    return watched + [Heard(host, age, False) for host, age in ages.items()][:LISTED]
