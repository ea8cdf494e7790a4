"""Finds switches whose messages are mostly unreadable. Their radios are being told to give up."""

from dataclasses import dataclass

from ac_core.db import sql
from acknowledgement_centre.health.readings import message_counts

LATEST = 10  # messages of one switch, by which it is judged
FEWEST = 3  # unreadable ones; anybody can dial 1612 by mistake
EFFECT = "Its radios are told to give up, so calls will show trains with no confirmation."

_SEARCHED, _SUSPECTS = 20_000, 10  # messages and switches; the board asks this every second
_SWITCH = f"CASE transport WHEN 'http' THEN peer ELSE {message_counts.HOST_SQL} END"
_RECENT = f"""
    kind = 'confirmation' AND transport <> 'file' AND stored_at > now() - interval '1 day'
    AND id > (SELECT max(id) - {_SEARCHED} FROM confirmations_message)"""
# It starts from the unreadable messages, of which there are usually none.
_SQL = f"""
    SELECT switch, count(reason), count(*),
        (array_agg(reason ORDER BY id DESC) FILTER (WHERE reason IS NOT NULL))[1]
    FROM (
        SELECT {_SWITCH} AS switch
        FROM (SELECT message_id FROM calls_unreadable ORDER BY message_id DESC LIMIT 1000) bad,
        LATERAL (SELECT * FROM confirmations_message WHERE id = message_id OFFSET 0) m
        WHERE {_RECENT} GROUP BY 1 HAVING count(*) >= {FEWEST}
        ORDER BY max(id) DESC LIMIT {_SUSPECTS}
    ) suspects, LATERAL (
        SELECT id, (SELECT reason FROM calls_unreadable WHERE message_id = id)
        FROM confirmations_message
        WHERE strpos(peer, switch) > 0 AND {_SWITCH} = switch AND {_RECENT}
            AND NOT EXISTS (SELECT FROM confirmations_pending WHERE message_id = id OFFSET 0)
        ORDER BY id DESC LIMIT {LATEST}
    ) latest
    GROUP BY switch HAVING count(reason) >= {FEWEST} AND 2 * count(reason) > count(*)
    ORDER BY switch
"""


@dataclass(frozen=True, slots=True)
class Misread:
    switch: str  # an address, or the name of a gateway's token
    unreadable: int
    judged: int
    reason: str  # of the latest

    @property
    def title(self) -> str:
        return f"Most messages from the switch {self.switch} are unreadable"


def switches() -> list[Misread]:
    return [Misread(*row) for row in sql.fetch(_SQL)]
