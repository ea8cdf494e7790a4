"""For tasks that the scheduler runs again and again."""

from collections.abc import Iterator
from contextlib import contextmanager
from logging import Logger

from django.db import InterfaceError, OperationalError, connection


@contextmanager
def until_the_next_run(log: Logger, held_up: str, *outages: type[Exception]) -> Iterator[None]:
    """Gives up quietly while the database is away, or on `outages`: /healthz names the part."""
    outages += (OperationalError, InterfaceError)
    try:
        yield
    except outages as error:
        log.info("%s: %s", held_up, error)
        connection.close()
