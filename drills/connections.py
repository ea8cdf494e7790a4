"""Counts each node's connections to the primary, once a second."""

import threading
from contextlib import suppress
from typing import Self

import psycopg

from drills.cluster import ROLE, Cluster

ALLOWED = 40  # for each node, in docs/reference/deployment.md
_BUSIEST_NODE = f"""
    SELECT count(*) FROM pg_stat_activity WHERE usename = '{ROLE}' AND client_addr IS NOT NULL
    GROUP BY client_addr ORDER BY 1 DESC LIMIT 1"""


class Connections:
    def __init__(self, cluster: Cluster) -> None:
        self.peak = 0  # of one node
        self._cluster, self._ending = cluster, threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ending.set()

    @property
    def excess(self) -> str:
        return f"a node had {self.peak} connections, of {ALLOWED}" if self.peak > ALLOWED else ""

    def _run(self) -> None:
        while not self._ending.wait(1):
            with suppress(psycopg.OperationalError):  # it is killed or frozen
                for (open_now,) in self._cluster.primary.sql(_BUSIEST_NODE):
                    self.peak = max(self.peak, open_now)
