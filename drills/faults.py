"""What can go wrong on the test network. Each fault lasts while its block runs.

A block that raises does not end its fault: the whole network is then thrown away.
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from drills.cluster import ROLE, Cluster
from drills.nodes import Node
from drills.servers import Server, signal_all, stop_dead

Outage = AbstractContextManager[None]
Cause = Callable[[Cluster, Server], Outage]

_END_SESSIONS = f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = '{ROLE}'"


@contextmanager
def process_frozen(node: Node, role: str) -> Iterator[None]:
    process = node.roles[role]
    process.send_signal(signal.SIGSTOP)
    yield
    process.send_signal(signal.SIGCONT)


@contextmanager
def process_killed(node: Node, role: str) -> Iterator[None]:
    node.roles[role].kill()
    yield


@contextmanager
def killed(cluster: Cluster, server: Server) -> Iterator[None]:
    server.kill()
    yield
    server.start()


@contextmanager
def frozen(cluster: Cluster, server: Server) -> Iterator[None]:
    processes = stop_dead(server.process.pid)
    yield
    signal_all(processes, signal.SIGCONT)


def cut_off(cluster: Cluster, server: Server) -> Outage:
    return cluster.network.cut(server.host.address)


@contextmanager
def redis_replaced(cluster: Cluster, how: Cause) -> Iterator[None]:
    """Ends when the spare takes the name. The old one stays as it is until a spare is needed."""
    cluster.fault_of_spare.close()
    cluster.spare.kill()
    cluster.spare.start()
    cluster.fault_of_spare.enter_context(how(cluster, cluster.redis))
    yield
    cluster.use_spare()


@contextmanager
def read_only(cluster: Cluster, scope: str) -> Iterator[None]:
    """A session follows the setting of the SYSTEM, but keeps that of a DATABASE for life."""
    primary = cluster.primary
    primary.sql(f"ALTER {scope} SET default_transaction_read_only = on")
    primary.sql("SELECT pg_reload_conf()")
    primary.sql(_END_SESSIONS)
    yield
    primary.sql(f"ALTER {scope} RESET default_transaction_read_only")
    primary.sql("SELECT pg_reload_conf()")


@contextmanager
def promotion(cluster: Cluster, isolated: Server) -> Iterator[None]:
    """The servers lose each other, so the primary dies with commits that its standby never saw.

    It ends when the old primary has been made the standby of the new.
    """
    with cut_off(cluster, isolated):
        yield
        cluster.primary.kill()
        cluster.promote_standby()
    cluster.standby.follow(cluster.primary)
