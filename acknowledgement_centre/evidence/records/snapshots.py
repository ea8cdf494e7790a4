from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

from ac_core.db import sql


@contextmanager
def one_snapshot() -> Iterator[None]:
    """Reads all tables as of one moment. Within a transaction, that is the caller's concern."""
    outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.wrap_database_errors:
        if outermost:
            sql.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            sql.execute("SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL jit = off")
        yield
