"""Two sites on a network of their own, set up as docs/reference/deployment.md says."""

import socket
from contextlib import ExitStack
from pathlib import Path

from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from drills.namespaces import SUBNET, Network
from drills.nodes import Node, prepare
from drills.servers import Postgres, Redis

ROLE = "centre"  # no superuser, unlike the drill's own
_GRANTS = [
    f"CREATE ROLE {ROLE} LOGIN IN ROLE pg_monitor",
    f"ALTER DATABASE ackcentre OWNER TO {ROLE}",
]
# The two ways to find the primary: by trying each server, and by a name that follows it.
_DATABASES = {"east": "db-east:5432,db-west:5432", "west": "database:5432"}


class WatchfulBsc(SimulatedBsc):
    """Drops a centre that has vanished after 10 s, which a BSC has to do by itself."""

    def _serve(self, link: socket.socket) -> None:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, True)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 4)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, 2)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, 10_000)
        super()._serve(link)


class Cluster:
    """The drill itself joins as the host `railway`, with the radios, the boards and the BSC.

    It reads the database by a Unix socket, which no partition touches.
    """

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        network = self.network = Network(folder, stack)
        self.bsc_address = network.new_address()
        self.railway = network.add("railway", self.bsc_address)
        network.move_in(self.railway)
        self.redis, self.spare = (
            Redis(folder / name, network.add(name)) for name in ("redis-east", "redis-west")
        )
        self.primary, self.standby = (
            Postgres(folder / name, {}, network.add(name)) for name in ("db-east", "db-west")
        )
        for server in (self.redis, self.spare, self.primary, self.standby):
            stack.callback(server.stop)
        self.fault_of_spare = ExitStack()  # what ails the Redis that was last replaced
        self.redis.start()
        self.spare.start()
        self.primary.create()
        for grant in _GRANTS:
            self.primary.sql(grant)
        network.point("redis", self.redis.host)
        network.point("database", self.primary.host)
        self.nodes = [self._node(folder / name) for name in _DATABASES]
        prepare(self.nodes, folder / "keys")
        self.standby.follow(self.primary)

    def promote_standby(self) -> None:
        """The old primary must be dead. It is left so."""
        self.standby.sql("SELECT pg_promote()")
        self.primary, self.standby = self.standby, self.primary
        self.network.point("database", self.primary.host)

    def use_spare(self) -> None:
        self.redis, self.spare = self.spare, self.redis
        self.network.point("redis", self.redis.host)

    def _node(self, folder: Path) -> Node:
        host = self.network.add(folder.name)
        env = {
            "DATABASE_URL": f"postgresql://{ROLE}@{_DATABASES[folder.name]}/ackcentre",
            "REDIS_URL": "redis://redis:6379/0",
            "AC_HTTP_ADDRESS": f"{host.address}:8000",
            "AC_SIP_ADDRESS": f"{host.address}:5060",
            "AC_CBSP_ADDRESS": f"{host.address}:48049",
            "AC_SIP_PEERS": SUBNET,
            "AC_LOG_FORMAT": "json",
        }
        return Node(folder, env, host, audit_url=self.primary.direct_url(self.standby))
