"""A real centre with its Celery worker, against osmo-bsc in both directions.

osmo-bsc's console shows a page's serial number and period but not its text, so a simulated
controller beside it shows the text.
"""

import random
import signal
import socket
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from itertools import cycle

import pytest

from ac_core.processes.children import finish, spawn
from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from harness.centre import MANAGE
from harness.osmo import loopback_address, osmo_bsc
from tests.support import free_port, wait_for

CALLING = [(1, 1), (1, 2), (1, 3)]  # on the osmo-bsc that connects to us
NO_CHANNEL, NO_SUCH_CELL = (1, 3), (1, 9)
CALLED = [(2, 1), (2, 2)]  # on the osmo-bsc to which we connect
SIMULATED = [(3, 1), (3, 2)]


class Railway:
    def __init__(self, centre, stack):
        self.centre, self._identities = centre, cycle(range(1, 10))
        self.listener = ("127.0.0.1", int(centre.env["AC_CBSP_ADDRESS"].rpartition(":")[2]))
        # osmo-bsc dials from 127.0.0.1 here, whichever local address it is given.
        self.calling = osmo_bsc(
            CALLING, address="127.0.0.1", centre=self.listener, without_channel=[NO_CHANNEL]
        )
        self.called = osmo_bsc(CALLED)
        self.simulated = SimulatedBsc(SIMULATED, address=loopback_address(), centre=self.listener)
        for name, mode, bsc, cells in [
            ("Calling", "server", self.calling, [*CALLING, NO_SUCH_CELL]),
            ("Called", "client", self.called, CALLED),
            ("Simulated", "server", self.simulated, SIMULATED),
        ]:
            self.post("bscs/", name=name, mode=mode, address=bsc.address)
            for lac, ci in cells:
                self.post("cells/", lac=lac, ci=ci, bsc=name)
            stack.enter_context(bsc)

    def post(self, path, **body):
        status, answer = self.centre.request(f"/api/v1/{path}", body, role="planner")
        assert status in (200, 201), answer
        return answer

    def publish(self, cells):
        """One sector on these cells, with a new identity. Returns its list."""
        identity = next(self._identities)
        self.centre.sql("DELETE FROM plan_sector_cells; DELETE FROM plan_sector")
        self.post("sectors/", name="S", identity=identity, cells=[f"{a}-{b}" for a, b in cells])
        self.post("plans/draft/publish/", reason="A test")
        return f"{identity}00000000"

    def shown(self, columns, cells):
        rows = self.centre.sql(
            f"SELECT lac, ci, {columns} FROM broadcast_cellbroadcast JOIN plan_cell ON id = cell_id"
        )
        found = {row[:2]: row[2:] for row in rows}
        return [found.get(cell) for cell in cells]

    def expect(self, cells, digits, period=5):
        """Waits until the centre says so, and then asks the BSCs. No digits is no page."""
        # osmo-bsc has no transmitter here, so in time an audit finds its cells silent.
        columns = "replace(state, 'silent', 'confirmed'), confirmed, confirmed_period, serial"
        said = ("confirmed", digits, period) if digits else ("idle", "", None)

        def settled():
            rows = self.shown(columns, cells)
            return all(row and row[:3] == said for row in rows) and rows

        serials = [row[3] for row in wait_for(settled)]
        for cell, serial in zip(cells, serials, strict=True):
            bsc = {1: self.calling, 2: self.called, 3: self.simulated}[cell[0]]
            held = [(page.serial, page.period) for page in bsc.pages(cell)]
            assert held == ([(serial, period)] if digits else [])
            if cell in SIMULATED:
                assert bsc.on_air().get(cell) == ([digits] if digits else None)
        return serials


@pytest.fixture(scope="module")
def _railway(new_centre):
    centre = new_centre()
    with ExitStack() as stack:
        stack.callback(centre.stop)
        yield Railway(centre.start(), stack)


@pytest.fixture
def railway(_railway):
    yield _railway
    print(_railway.centre.output)


def test_publish_replace_and_withdraw_leave_exactly_the_right_pages(railway):
    cells = [(1, 1), (2, 1), (3, 1)]
    first = railway.expect(cells, railway.publish(cells))
    railway.expect([(1, 2), (2, 2), (3, 2)], None)
    [page] = railway.calling.pages((1, 1))
    assert (page.message_id, page.serial >> 4, page.pages, page.requested) == (1, 1, 1, 0xFFFF)

    second = railway.expect(cells, railway.publish(cells))
    assert [serial % 16 for serial in second] == [(serial + 1) % 16 for serial in first]

    railway.expect([(1, 2)], railway.publish([(1, 2)]))
    railway.expect(cells, None)


def test_an_override_starts_and_ends_by_itself(railway):
    planned = railway.publish([(1, 1), (3, 1)])
    railway.expect([(1, 1), (3, 1)], planned)
    start = datetime.now(UTC) + timedelta(seconds=1.5)
    works = railway.post(
        "broadcast-schedules/",
        name="Works",
        kind="works",
        sends="identities",
        identities=[7, 8],
        period=2,
        cells=["1-1", "1-2", "3-1"],
        starts_at=start.isoformat(),
        ends_at=(start + timedelta(hours=1)).isoformat(),
    )
    railway.expect([(1, 1), (1, 2), (3, 1)], "780000000", period=2)
    assert all(since >= start for (since,) in railway.shown("wanted_since", [(1, 1), (1, 2)]))
    # Its end draws near only now, so that a slow machine cannot miss the whole of it.
    soon = "UPDATE broadcast_schedule SET ends_at = now() + '2 s' WHERE id = %s"
    railway.centre.sql(soon, [works["id"]])
    railway.expect([(1, 1), (3, 1)], planned)
    railway.expect([(1, 2)], None)


def test_a_partial_failure_fails_only_the_cells_that_refused(railway):
    railway.expect([(1, 1), (1, 2)], railway.publish([*CALLING, NO_SUCH_CELL]))
    refused = [("failed", 0x09, ""), ("failed", 0x00, "")]
    columns = "state, cause, confirmed"
    wait_for(lambda: railway.shown(columns, [NO_CHANNEL, NO_SUCH_CELL]) == refused)
    assert railway.calling.pages(NO_CHANNEL) == []


def test_garbage_and_strangers_are_sent_away_and_disturb_no_link(railway):
    railway.expect(SIMULATED, railway.publish(SIMULATED))
    connections = railway.simulated.connections, railway.centre.pid("cbsp")
    for source, octets in [
        (railway.simulated.address, b"GET / HTTP/1.1\r\n\r\n"),
        (railway.simulated.address, random.Random(1).randbytes(100_000)),
        (railway.simulated.address, bytes(1000)),
        (loopback_address(), bytes.fromhex("130000080400010616000d01")),
    ]:
        caller = socket.create_connection(railway.listener, 30, (source, 0))
        with caller, suppress(ConnectionError):
            caller.sendall(octets)
            while caller.recv(100):
                pass
    railway.expect(SIMULATED, railway.publish(SIMULATED))
    assert (railway.simulated.connections, railway.centre.pid("cbsp")) == connections


def test_a_second_link_process_leaves_a_claimed_bsc_alone(railway):
    railway.expect(SIMULATED, railway.publish(SIMULATED))
    centre, address = railway.centre, ("127.0.0.1", free_port())
    links = "SELECT session FROM broadcast_linkstatus WHERE peer LIKE %s"
    before = centre.sql(links, [f"{railway.simulated.address}:%"])
    env = centre.env | {"AC_CBSP_ADDRESS": "{}:{}".format(*address)}
    second = spawn([*MANAGE, "serve_cbsp"], env=env)

    def call():
        with suppress(ConnectionRefusedError):
            return socket.create_connection(address, 30, (railway.simulated.address, 0))

    try:
        with wait_for(call) as caller:
            assert caller.recv(100) == b""  # and not the KEEP-ALIVE that opens a link
    finally:
        second.terminate()
        finish(second, patience=20)
    assert centre.sql(links, [f"{railway.simulated.address}:%"]) == before


def test_a_lost_link_makes_its_cells_unknown_and_delays_no_other(railway):
    railway.expect(CALLED, railway.publish(CALLED))
    railway.called.kill()
    wait_for(lambda: railway.shown("state", CALLED) == [("unknown",)] * 2)
    digits = railway.publish([*CALLED, *SIMULATED])
    railway.expect(SIMULATED, digits)
    railway.called.start()
    railway.expect(CALLED, digits)


@pytest.mark.parametrize("victim", ["controller", "worker", "redis", "cbsp", "postgres"])
def test_it_converges_after_kill_9_in_mid_rollout(railway, victim):
    cells, centre = [*CALLED, *SIMULATED], railway.centre
    railway.expect(cells, railway.publish(cells))
    railway.called.process.send_signal(signal.SIGSTOP)
    try:
        digits = railway.publish(cells)
        wait_for(lambda: railway.shown("wanted", CALLED) == [(digits,)] * 2)
        if victim == "controller":
            railway.called.restart()
        else:
            centre.kill(victim)
    finally:
        railway.called.process.send_signal(signal.SIGCONT)
    wait_for(centre.healthy)
    railway.expect(cells, digits)
