"""Makes seals. Each closes a range of ids, so a row that turns up in it later is a forgery."""

import secrets
import time
from collections.abc import Collection
from datetime import UTC, datetime
from functools import partial

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction
from django.db.models import Min

from ac_core.db import locks, sql
from ac_core.db.locks import Lock
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Message, Seal
from acknowledgement_centre.evidence.chain import head, keys, writers
from acknowledgement_centre.evidence.wire import record, tree
from acknowledgement_centre.evidence.wire.seal import SignedSeal, Statement

MESSAGES_PER_SEAL = 10_000

_AS_OCTETS = {
    int: "int8send({})",
    datetime: "timestamptz_send({})",
    str: "convert_to({}, 'UTF8')",
    bytes: "{}",
}
_FIELDS = ", ".join(_AS_OCTETS[kind].format(name) for name, kind in record.COLUMNS.items())
# After its 20 octets of header, an array in binary form is the canonical encoding. The ids are
# bounded on both sides: with a LIMIT, a table without statistics sorts its backlog for each seal.
_ENTRIES_SQL = f"""
    SELECT string_agg(
        int8send(id) || sha256(substr(array_send(ARRAY[{_FIELDS}]), 21)), ''::bytea ORDER BY id)
    FROM confirmations_message WHERE id BETWEEN %s AND %s
"""
_TABLE = Message._meta.db_table
LAST_ISSUED_SQL = writers.last_issued_sql(_TABLE)


def seal_pending(patience: float = 10, queue: bool = True) -> bool:
    """Seals every message that was committed before this call, and says whether it could.

    It waits `patience` seconds for open transactions that store messages, and with `queue` also
    for another sealer.
    """
    key, trusted = keys.signing_key(), keys.trusted()
    deadline = time.monotonic() + patience
    newest = writers.newest(_TABLE)
    last = head.checked(trusted)
    if newest <= (last.through if last else 0):
        return True
    if not writers.outwait(_TABLE, deadline):
        return False
    while True:
        with transaction.atomic():
            locked = _lock()
            if locked and not _seal_next(newest, key, trusted):
                return True
        if not locked:
            if not queue or time.monotonic() > deadline:
                return False
            time.sleep(writers.POLL)


def _lock() -> bool:
    # An older snapshot would miss the rows that we have waited for.
    sql.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
    return locks.try_to_take(Lock.SEALING)


def _seal_next(newest: int, key: Ed25519PrivateKey, trusted: Collection[str]) -> bool:
    """Makes one seal, if any message is left for it, and says whether more are left."""
    last = head.checked(trusted)
    after = last.through if last else 0
    first = Message.objects.filter(id__gt=after).aggregate(first=Min("id"))["first"]
    if first is None or first > newest:
        return False
    sql.execute(intake.DURABLE_SQL)  # a seal lost in a crash would look like tampering
    entries = sql.fetch(_ENTRIES_SQL, [first, min(newest, first + MESSAGES_PER_SEAL - 1)])[0][0]
    salt, count = secrets.token_bytes(32), len(entries) // tree.ENTRY.size
    statement = Statement(
        number=last.number + 1 if last else 1,
        previous=last.digest if last else "",
        after=after,
        through=tree.ENTRY.unpack(entries[-tree.ENTRY.size :])[0],
        count=count,
        total=count + (last.total if last else 0),
        root=tree.tree_of(salt, entries).root.hex(),
        sealed_at=datetime.now(UTC).isoformat(timespec="microseconds"),
        key=keys.public_half(key),
    )
    seal = SignedSeal.sign(statement, key)
    Seal.objects.create(
        number=statement.number,
        statement=statement.text,
        signature=seal.signature,
        salt=salt,
        entries=entries,
        through=statement.through,
        new_key=not last or last.key != statement.key,
    )
    transaction.on_commit(partial(head.remember, seal))
    return statement.through < newest
