"""The ways in which a database is out of service, in words that any user may read."""

import psycopg

NOT_ANSWERING = "The database is not answering."
BUSY = "The database is busy with other work. Nothing was changed."
READ_ONLY = "The database is read-only, so nothing can be stored."
NO_STANDBY = "The database is waiting for a synchronous standby, so nothing can be stored."
IN_DOUBT = (
    "The database or its standby did not confirm this change. It may have been kept, "
    "so look before you repeat it."
)


class Outage(psycopg.OperationalError):
    """Its message is one of the above, and so names no host or user."""


def in_words(error: BaseException | None) -> str:
    """Takes psycopg's error, or the one that Django made of it."""
    while error:
        if isinstance(error, Outage):
            return str(error)
        if isinstance(error, psycopg.errors.LockNotAvailable):
            return BUSY
        error = error.__cause__
    return NOT_ANSWERING


def is_unconfirmed(notice: psycopg.errors.Diagnostic) -> bool:
    """If somebody cancels a commit's wait for the standby, PostgreSQL warns and reports success.

    The warning has no code of its own, and its text is translated.
    """
    return notice.source_function == "SyncRepWaitForLSN"
