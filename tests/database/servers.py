from contextlib import ExitStack, contextmanager

import psycopg

from ac_core.db.backend import connections
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from harness.waiting import running
from tests.support import migrated, wait_for


class Server:
    """A PostgreSQL that a test may break."""

    def __init__(self, url):
        self.url, self.cleanup = url, ExitStack()

    def connect(self, **options):
        """A connection as the product makes them."""
        parameters = psycopg.conninfo.conninfo_to_dict(self.url, **options)
        link = connections.connect(**{"application_name": "ackcentre"} | parameters)
        self.cleanup.callback(link.close)
        return link

    def sql(self, query, *values):
        with psycopg.connect(self.url, autocommit=True) as link:
            cursor = link.execute(query, values or None)
            return cursor.fetchall() if cursor.description else []

    def set(self, name, value):
        self.sql(f"ALTER SYSTEM SET {name} = '{value}'")
        self.sql("SELECT pg_reload_conf()")
        wait_for(lambda: self.sql(f"SHOW {name}") == [(value,)])

    def lose_standby(self):
        self.set("synchronous_standby_names", "nobody")
        for _ in range(2):  # commits wait only once the checkpointer has read the setting
            self.sql("CHECKPOINT")

    def awaiting_standby(self):
        waiting = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
        return [pid for (pid,) in self.sql(waiting)]


@contextmanager
def own_postgres(run_folder):
    with scratch_folder() as scratch:
        postgres = Postgres(scratch / "data" / "postgres", scratch)
        migrated.copy_to(postgres.cluster, run_folder)
        with running(postgres):
            yield postgres.url
