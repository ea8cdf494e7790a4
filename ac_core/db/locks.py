"""The keys of PostgreSQL's advisory locks.

Never change a value: during an upgrade, nodes of two releases take turns by these locks.
"""

from enum import IntEnum, unique

from ac_core.db import sql


@unique
class Lock(IntEnum):
    MIGRATION = 0x41435F4D
    SCHEDULER = 0x41435F42
    INTERPRETER = 1612_0001
    EVENT_NUMBERING = 1612_0002
    ASSESSMENT = 1612_0701
    ACKNOWLEDGING = 1612_0702
    SEALING = 0x41435F53
    RECORD_SEALING = 0x41435F52
    RETENTION = 0x41435F4B
    MESSAGE_COUNTS = 0x41435F54
    EVIDENCE_IMPORT = 0x41435F494D504F52
    PUBLISHING = 0x41435F50
    ORIGINATING_CELLS = 0x41435F4F
    SCHEDULES = 0x41435F57
    # These take a second key, so each is a family of locks.
    RADIO = 0x55535301
    FUNCTIONAL_NUMBER = 0x55535302
    HLR_LINK = 0x47535550
    BSC_LINK = 0x43424C4B
    BSC_TURN = 0x43425452


def take(lock: Lock) -> None:
    """Waits for it. It is held until the transaction ends."""
    sql.execute("SELECT pg_advisory_xact_lock(%s)", [lock])


def try_to_take(lock: Lock) -> bool:
    """As `take`, but without waiting."""
    return bool(sql.fetch("SELECT pg_try_advisory_xact_lock(%s)", [lock])[0][0])
