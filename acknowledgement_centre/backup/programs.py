"""Runs pg_dump and pg_restore."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from django.db import connection
from psycopg.conninfo import make_conninfo

from acknowledgement_centre.evidence.wire.seal import EvidenceError

# These describe the processes of the moment, and would be untrue after a restore.
_PASSING = ("health_heartbeat", "django_session")


def connection_arguments() -> tuple[str, dict[str, str]]:
    """The option and the variables that lead a program to the database that we are connected to.

    Other users can read a command line, so the password goes by the environment.
    """
    given = connection.get_connection_params()
    known = {option.keyword.decode() for option in connection.connection.pgconn.info}
    public = {name: given[name] for name in (known & given.keys()) - {"password", "sslpassword"}}
    secret = {"PGPASSWORD": given["password"]} if given.get("password") else {}
    return f"--dbname={make_conninfo(**public)}", secret


@contextmanager
def dump(folder: Path, snapshot: str) -> Iterator[IO[bytes]]:
    target, secret = connection_arguments()
    options = ["--format=custom", "--compress=1", "--encoding=UTF8", "--no-password"]
    options += [f"--snapshot={snapshot}", target]
    options += [f"--exclude-table-data={table}" for table in _PASSING]
    with _output(folder / "pg_dump", options, subprocess.DEVNULL, secret) as output:
        yield output


@contextmanager
def script(folder: Path, dumped: IO[bytes], schema: str) -> Iterator[IO[bytes]]:
    """The SQL that makes the dump's tables. They will belong to whoever runs it."""
    options = ["--file=-", f"--schema={schema}", "--no-owner", "--no-privileges"]
    options += ["--no-comments", "--no-tablespaces", "--no-publications", "--no-subscriptions"]
    with _output(folder / "pg_restore", options, dumped, {}) as output:
        yield output


@contextmanager
def _output(
    program: Path, options: list[str], source: IO[bytes] | int, variables: dict[str, str]
) -> Iterator[IO[bytes]]:
    with TemporaryFile() as complaints:
        try:
            child = subprocess.Popen(
                [program, *options],
                stdin=source,
                stdout=subprocess.PIPE,
                stderr=complaints,
                env=os.environ | variables,
            )
        except OSError as error:
            raise EvidenceError(f"Cannot run {program}: {error.strerror}.") from None
        with child:
            assert child.stdout
            try:
                yield child.stdout
            except BaseException:
                child.kill()
                raise
        if child.returncode:
            complaints.seek(0)
            reason = " ".join(complaints.read(500).decode(errors="replace").split())
            raise EvidenceError(f"{program.name} failed: {reason or child.returncode}.")
