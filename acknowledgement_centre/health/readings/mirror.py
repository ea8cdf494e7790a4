"""What became of the packets that came to AC_HEP_ADDRESS."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from django.conf import settings

from ac_core.db import sql

RECENT = 300.0  # seconds for which a fault stays a problem
SILENT = "The mirror of the signalling is silent"
EFFECT = "A call may not show on the board until radios have confirmed it."


class Fate(StrEnum):
    STORED = "stored"
    MISDATED = "misdated"  # stored too
    OTHER = "other"
    ASSERTED = "asserted"
    UNREADABLE = "unreadable"
    REFUSED = "refused"
    DROPPED = "dropped"


# Each fate's words, and advice if it is a fault.
_WORDS = {
    Fate.STORED: ("part of a group call, and stored", ""),
    Fate.MISDATED: (
        "stored, but dated over 5 s from their arrival",
        "Calls take their times from the mirror. Check time synchronisation on its machine.",
    ),
    Fate.OTHER: ("other traffic, not stored", ""),
    Fate.ASSERTED: (
        "a group’s number only in P-Asserted-Identity",
        "Such a call cannot be followed. Have the switch put the number in From.",
    ),
    Fate.UNREADABLE: ("not SIP in HEP version 3", "Set the sender to HEP version 3."),
    Fate.REFUSED: (
        "from an address that may not send",
        "If it is a mirror, add it to AC_HEP_PEERS.",
    ),
    Fate.DROPPED: ("lost while waiting to be stored", "Look at the database and its load."),
}
_ADD_SQL = """
    INSERT INTO health_mirrorcount AS old (fate, count, last_at)
    SELECT fate, count, clock_timestamp() FROM unnest(%s::text[], %s::int8[]) new (fate, count)
    ORDER BY fate
    ON CONFLICT (fate) DO UPDATE SET count = old.count + excluded.count, last_at = excluded.last_at
"""
_READ_SQL = """
    SELECT fate, count, extract(epoch FROM clock_timestamp() - last_at)::float8
    FROM health_mirrorcount
"""


@dataclass(frozen=True, slots=True)
class Count:
    fate: Fate
    count: int
    age: float | None  # seconds since the last such packet

    @property
    def words(self) -> str:
        return _WORDS[self.fate][0]

    @property
    def advice(self) -> str:
        """Empty unless this is a fault, and a recent one."""
        return _WORDS[self.fate][1] if self.age is not None and self.age < RECENT else ""


def add(counts: Mapping[Fate, int]) -> None:
    if counts:
        sql.execute(_ADD_SQL, [[fate.value for fate in counts], list(counts.values())])


def counts() -> list[Count]:
    """One for each fate, or none if no mirror is expected."""
    if not settings.AC_HEP_ADDRESS:
        return []
    known = {fate: rest for fate, *rest in sql.fetch(_READ_SQL)}
    return [Count(fate, *known.get(fate, (0, None))) for fate in Fate]


def is_silent(found: list[Count]) -> bool:
    sound = (Fate.STORED, Fate.MISDATED, Fate.OTHER)
    ages = [each.age for each in found if each.fate in sound and each.age is not None]
    return bool(found) and (not ages or min(ages) > settings.AC_HEP_SILENCE)
