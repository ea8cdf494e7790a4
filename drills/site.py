"""A centre under drill, with a board, a BSC, and the audit that follows every fault."""

import shutil
from collections import Counter, defaultdict
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from drills.board import Board
from drills.cluster import Cluster, WatchfulBsc
from drills.ledger import Ledger, doubled
from drills.nodes import Node, prepare
from drills.options import Options
from drills.outcome import CannotRun, Failed, expect
from drills.servers import Postgres, Redis
from harness.centre import Centre
from harness.hlr import GSUP_PORT, OsmoHlr

_INSTALL = """
from acknowledgement_centre.simulator import railway
from sectors.broadcast.models import Link
from sectors.plan.models import Bsc
railway.install(railway.national(12, 6))
Link.objects.create(controller=Bsc.objects.get(), address="{}")
"""
_PLANNED = """
    SELECT lac, ci, identity FROM plan_cell c
    JOIN plan_sector_cells m ON m.cell_id = c.id JOIN plan_sector s ON s.id = m.sector_id"""
_UNCONFIRMED = """
    SELECT 1 FROM broadcast_cellbroadcast WHERE wanted <> '' AND confirmed <> wanted"""


class Site:
    # Only where the servers are Debian's:
    postgres: Postgres
    standby: Postgres
    redis: Redis
    hlr: OsmoHlr  # only after `use_hlr`
    cluster: Cluster  # only after `use_test_network`
    bsc: SimulatedBsc  # after `start`

    def __init__(self, folder: Path, stack: ExitStack, options: Options) -> None:
        self.folder, self.options, self._stack = folder, options, stack
        self.short = options.short
        self.pause = 0.25 if self.short else 0.05  # seconds between two radios of one trunk
        self.radios_per_call = 5
        self.complaints: list[str] = []  # these fail a drill, but only after its audit
        self.ledger = Ledger()
        self.embedded = True
        self.nodes: list[Node] = []  # none under `up`
        self._env: dict[str, str] = {}
        self._bsc_type, self._bsc_address = SimulatedBsc, "127.0.48.1"

    def use_debian_servers(self, env: dict[str, str]) -> None:
        """`env` goes to PostgreSQL and to the centre. The standby is named but not yet made."""
        self.embedded = False
        self.redis = Redis(self.folder / "redis")
        self.postgres, self.standby = (Postgres(self.folder / name, env) for name in "ab")
        for server in (self.redis, self.standby, self.postgres):
            self._stack.callback(server.stop)
        self.redis.start()
        self.postgres.create()
        hosts = f"host={self.postgres.folder},{self.standby.folder}&port=5432"
        url = f"postgresql://ackcentre@/ackcentre?{hosts}&target_session_attrs=read-write"
        self._env = env | {"DATABASE_URL": url, "REDIS_URL": self.redis.url}

    def use_hlr(self) -> None:
        if not shutil.which("osmo-hlr"):
            raise CannotRun("needs osmo-hlr: apt-get install osmo-hlr")
        self.hlr = OsmoHlr(self.folder)
        self._stack.callback(self.hlr.kill)
        self.hlr.start()
        self._env["AC_GSUP_ADDRESS"] = f"{self.hlr.address}:{GSUP_PORT}"

    def use_two_nodes(self) -> None:
        self.nodes = [Node(self.folder / name, self._env) for name in ("east", "west")]
        prepare(self.nodes, self.folder / "keys")

    def use_test_network(self) -> None:
        self.embedded = False
        self.pause, self.radios_per_call = 1.0, 30  # so that no recovery waits for the processor
        self.cluster = Cluster(self.folder, self._stack)
        self.nodes = self.cluster.nodes
        self._bsc_type, self._bsc_address = WatchfulBsc, self.cluster.bsc_address

    def start(self) -> None:
        self.centres: list[Centre] = [*self.nodes] or [Centre(self.folder / "data", env=self._env)]
        for each in self.centres:
            self._stack.callback(each.stop)
            each.start()
        for node in self.nodes:
            if hasattr(self, "cluster"):
                self._stack.enter_context(node.supervised())
            expect(f"the node {node.name} to start", node.healthy)
        centre = self.centre = self.centres[0]
        centre.token("admin")
        centre.run("shell", "-c", _INSTALL.format(self._bsc_address))
        self.cookie = centre.session_cookie("dispatcher")
        self.boards = [self._stack.enter_context(Board(each, self.cookie)) for each in self.centres]
        self.board = self.boards[0]
        self.connect_bsc(dialled=False)
        self.publish()

    def connect_bsc(self, dialled: bool) -> None:
        """A new BSC takes the place of the old. One that calls knows every node."""
        if hasattr(self, "bsc"):
            self.bsc.stop()
        bsc = self._bsc_type(
            self.centre.sql("SELECT lac, ci FROM plan_cell"),
            address=self._bsc_address,
            centre=None if dialled else self.address("CBSP"),
            spare=self.address("CBSP", node=1) if self.nodes else None,
        )
        self.bsc = self._stack.enter_context(bsc)
        if dialled:
            self.centre.sql(f"UPDATE broadcast_link SET mode = 'client', port = {bsc.port}")
        else:
            self.centre.sql("UPDATE broadcast_link SET mode = 'server'")

    def address(self, listener: str, node: int = 0) -> tuple[str, int]:
        host, _, port = self.centres[node].env[f"AC_{listener}_ADDRESS"].rpartition(":")
        return host, int(port)

    def postgres_pid(self) -> int:
        return self.centre.running_pid("postgres") if self.embedded else self.postgres.process.pid

    def audit(self) -> None:
        """Covers every radio since the start, so a later fault cannot undo an earlier ACK."""
        expect("/healthz to answer 200", self.centre.healthy)
        pending = "SELECT 1 FROM confirmations_pending LIMIT 1"
        expect("the interpreter to catch up", lambda: not self._column(pending))
        if wrong := self.ledger.discrepancies(
            self._column("SELECT msisdn FROM confirmations_message"),
            self._column("SELECT msisdn FROM calls_confirmation"),
        ):
            raise Failed("; ".join(wrong))
        (last,) = self._column("SELECT max(number) FROM calls_event")
        expect("each board to catch up", lambda: all(board.shows(last) for board in self.boards))
        expect("the plan to be on the air again", self.on_air)
        self.publish()

    def new_crashes(self) -> list[str]:
        """A supervised process that crashes is soon back, so no other check would notice."""
        found = Counter(
            node.crashes.pop(0) for node in self.nodes for _ in range(len(node.crashes))
        )
        return [f"{crash} ({times}×)" for crash, times in found.items()]

    def lost(self) -> set[str]:
        """Like `doubled`, this may be asked while radios send."""
        acknowledged = self.ledger.acknowledged.copy()
        return acknowledged - set(self._column("SELECT msisdn FROM confirmations_message"))

    def doubled(self) -> set[str]:
        return doubled(self._column("SELECT msisdn FROM calls_confirmation"))

    def verify_evidence(self) -> None:
        def all_sealed() -> bool:
            done = self.centre.run("verify_evidence", check=False)
            if done.returncode:
                raise Failed(done.stderr.strip())
            return "Not sealed yet: 0 " in done.stdout

        expect("every message to be sealed", all_sealed)

    def publish(self) -> None:
        """A plan that changes every cell's page has to reach the BSC."""
        status, answer = self.change_plan()
        if status >= 300:
            raise Failed(f"publishing a plan got {status}: {answer}")
        expect("a new plan to be on the air", self.on_air)

    def change_plan(self) -> tuple[int, Any]:
        self.centre.sql("UPDATE plan_sector SET identity = identity % 9 + 1")
        path = "/api/v1/plans/draft/publish/"
        return self.centre.request(path, {"reason": "A drill"}, role="admin")

    def on_air(self) -> bool:
        planned = defaultdict(set)
        for lac, ci, identity in self.centre.sql(_PLANNED):
            planned[lac, ci].add(str(identity))
        sent = {
            cell: [set(page) - {"0"} for page in pages] for cell, pages in self.bsc.on_air().items()
        }
        wanted = {cell: [identities] for cell, identities in planned.items()}
        return sent == wanted and not self._column(_UNCONFIRMED)

    def _column(self, query: str) -> list[Any]:
        return [row[0] for row in self.centre.sql(query)]
