"""Refuses a database that cannot hold every name. `backup` still reads one: it is the way out."""

import os
import sys
import threading
import time
from typing import Any

import psycopg
from django.db import connection

_PATIENCE = 1.0  # seconds for which a start waits for the database's answer
_RETRY = 2.0


def fault(link: psycopg.Connection[Any]) -> str:
    """What is wrong with this database's encoding, if anything."""
    found = link.info.parameter_status("server_encoding")
    if found == "UTF8":
        return ""
    return (
        f"The database {link.info.dbname} has the encoding {found}, and the centre needs UTF8. "
        "Make another with `createdb --encoding=UTF8 --locale=C.UTF-8 --template=template0 NAME`, "
        "and name it in DATABASE_URL. To take data along, run `backup` before and `restore` after."
    )


def end_process_if_wrong() -> None:
    """A process starts while its database is away, so the answer may come at any later time."""
    parameters = connection.get_connection_params()
    asking = threading.Thread(target=_ask, args=[parameters], name="encoding", daemon=True)
    asking.start()
    asking.join(_PATIENCE)


def _ask(parameters: dict[str, Any]) -> None:
    while True:
        try:
            with psycopg.connect(**parameters) as link:
                wrong = fault(link)
            break
        except psycopg.Error:
            time.sleep(_RETRY)  # the process itself reports that the database is away
    if wrong:
        print(wrong, file=sys.stderr, flush=True)
        os._exit(1)
