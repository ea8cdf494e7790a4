"""Migrates the database at a start, and keeps demo data apart from real data."""

from django.core.management import call_command
from django.db import Error, connection
from django.db.migrations.exceptions import MigrationSchemaMissing

from ac_core.db import sql
from ac_core.db.locks import Lock
from acknowledgement_centre import database_url
from acknowledgement_centre.accounts.models import Token, User
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.launcher import encoding
from acknowledgement_centre.launcher.errors import CannotStart
from acknowledgement_centre.purpose import Purpose


def prepare(url: str, demo: bool) -> str:
    """Connects this process, migrates, and returns the time by the database's clock."""
    connection.close()
    connection.settings_dict.update(database_url.parse(url, connect_timeout=10))
    try:
        sql.execute("SELECT pg_advisory_lock(%s)", [Lock.MIGRATION])  # two nodes may start at once
        if fault := encoding.fault(connection.connection):
            raise CannotStart(fault)
        _refuse_to_mix(demo)  # first, so that trying a newer demo never migrates real data
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        Purpose.objects.get_or_create(defaults={"demo": demo})
        return str(sql.fetch("SELECT clock_timestamp()::text, pg_advisory_unlock_all()")[0][0])
    except (Error, MigrationSchemaMissing) as error:
        reason = str(error).partition("\n")[0]
        raise CannotStart(f"Cannot use the database (DATABASE_URL): {reason}") from None


def _refuse_to_mix(demo: bool) -> None:
    if _holds_demo() == (not demo):
        held, wanted = ("real", "the demo") if demo else ("simulated", "real use")
        raise CannotStart(
            f"The database holds {held} data. Point DATABASE_URL at another one for {wanted}, "
            "or unset it."
        )


def _holds_demo() -> bool | None:
    """Whether the database is a demo; None while it is unused. Only `up --demo` makes a demo."""
    tables = connection.introspection.table_names()
    if Purpose._meta.db_table in tables and (purpose := Purpose.objects.first()):
        return purpose.demo
    for model in (Message, Token, User):
        if model._meta.db_table in tables and model.objects.exists():
            return False
    return None
