"""Rolls a national plan out to real osmo-bsc processes, beside a bare socket loop."""

import time
from contextlib import ExitStack
from dataclasses import replace
from statistics import median
from typing import Any

import psutil
import psycopg

from acknowledgement_centre.simulator import railway
from acknowledgement_centre.simulator.bsc.osmocom import OsmoBsc
from benchmarks.figures import figure, heading, memory
from benchmarks.meter import Meter
from benchmarks.national import CELLS, INSTALL, SECTORS
from harness.centre import Centre, running_centre
from harness.osmo import Peer, write
from harness.waiting import wait_for
from sectors.broadcast.wire import cbsp
from sectors.plan.checks import check
from sectors.plan.content import Content

RUNS = 3
_LINK = "from sectors.broadcast.models import Link; [Link.objects.create(**x) for x in {}]"
_BROADCASTS = "broadcast_cellbroadcast b JOIN plan_cell c ON c.id = b.cell_id"
# With no transmitter, an audit finds a confirmed cell silent.
_DONE = f"""
    SELECT count(*) FROM {_BROADCASTS}
    WHERE state IN ('confirmed', 'silent') AND confirmed = wanted AND confirmed_at >= %s
    AND c.controller_id <> %s"""
_RENUMBER = "UPDATE plan_sector SET identity = identity % 9 + 1"  # changes every page
_PARTS = ("worker", "cbsp", "postgres")


class Rollout:
    def __init__(self, centre: Centre, stack: ExitStack) -> None:
        self.centre = centre
        self.db = stack.enter_context(
            psycopg.connect(centre.variables["DATABASE_URL"], autocommit=True)
        )
        self.bscs: dict[int, OsmoBsc] = {}
        links = []
        for key, lacs, cis in self.db.execute(
            "SELECT controller_id, array_agg(lac), array_agg(ci) FROM plan_cell GROUP BY 1"
        ).fetchall():
            bsc = self.bscs[key] = stack.enter_context(OsmoBsc(zip(lacs, cis, strict=True)))
            links.append({"controller_id": key, "mode": "client", "address": bsc.address})
        centre.run("shell", "-c", _LINK.format(links))
        idle = "SELECT count(*) FROM broadcast_cellbroadcast WHERE state = 'idle'"
        wait_for(lambda: self.one(idle) == CELLS)
        self.covered = self.one("SELECT count(DISTINCT cell_id) FROM plan_sector_cells")

    def one(self, query: str, *params: Any) -> Any:
        return self.db.execute(query, params or None).fetchall()[0][0]

    def publish(self, cells: int, but: int = 0) -> dict[str, float]:
        """Seconds to check and freeze, then to the last confirmed cell, and who used them."""
        self.centre.token("planner")
        asked = time.time()
        status, answer = self.centre.request(
            "/api/v1/plans/draft/publish/", {"reason": "A benchmark"}, role="planner"
        )
        assert status in (200, 201), answer
        meter = Meter(self.centre, *_PARTS)
        meter.add("osmo-bsc", *(_process(bsc).pid for bsc in self.bscs.values()))
        in_force = self.one("SELECT max(effective_at) FROM plan_publication")
        wait_for(lambda: self.one(_DONE, in_force, but) >= cells, interval=0.04)
        done, since = time.time(), in_force.timestamp()
        return meter.used() | {
            "check": since - asked,
            "rollout": done - since,
            "whole": done - asked,
        }

    def check(self) -> float:
        """Seconds for the check that a planner reads before publishing."""
        asked = time.time()
        status, answer = self.centre.request("/api/v1/plans/draft/check/", {}, role="planner")
        assert status == 200, answer
        return time.time() - asked

    def serials(self) -> dict[tuple[int, int], list[int]]:
        """As the BSCs' own consoles list them."""
        return {
            cell: [page.serial for page in bsc.pages(cell)]
            for bsc in self.bscs.values()
            for cell in bsc.cells
        }


def _process(bsc: OsmoBsc) -> psutil.Process:
    assert bsc.process, "osmo-bsc was not started"
    return psutil.Process(bsc.process.pid)


def _bare_loop(bscs: dict[int, OsmoBsc], pages: list[Any]) -> float:
    """Requests are encoded beforehand, and of an answer only the type is read."""
    requests = [(key, cbsp.encode(write([(lac, ci)], text))) for key, lac, ci, text in pages]
    with ExitStack() as stack:
        peers = {key: stack.enter_context(Peer.to(bsc)) for key, bsc in bscs.items()}
        times = []
        for peer in peers.values():
            peer.receive()
        for _ in range(RUNS):
            for peer in peers.values():
                peer.ask(cbsp.Reset(cells=(cbsp.ALL_CELLS,)))
            started = time.perf_counter()
            for key, request in requests:
                peers[key].link.sendall(request)
                assert peers[key].frame()[0] == 0x02  # WRITE-REPLACE COMPLETE
            times.append(time.perf_counter() - started)
    return median(times)


def _one_sector(rollout: Rollout) -> None:
    before = rollout.serials()
    content = railway.national(CELLS, SECTORS)
    sector, identity = _free_identity(content, turns=2 * RUNS)
    own = {(content.cells[cell].lac, content.cells[cell].ci) for cell in sector.cells}
    rollout.db.execute(
        "UPDATE plan_sector SET identity = %s WHERE name = %s", [identity, sector.name]
    )
    seconds = rollout.publish(len(own))["rollout"]
    touched = {cell for cell, serials in rollout.serials().items() if serials != before[cell]}
    figure("one sector changed", f"{seconds:.2f} s")
    figure("  cells touched", str(len(touched)), f"its own {len(own)}", touched == own)


def _free_identity(content: Content, turns: int) -> tuple[Any, int]:
    """A sector, and another identity that it may take after so many renumberings."""
    for key, sector in content.sectors.items():
        for identity in (n for n in range(9, 0, -1) if n != sector.identity):
            changed = content.sectors | {key: sector._replace(identity=identity)}
            if all(found.severity != "error" for found in check(replace(content, sectors=changed))):
                return sector, (identity - 1 + turns) % 9 + 1
    raise SystemExit("No sector can take another identity.")


def _dead_bsc(rollout: Rollout, usual: float) -> None:
    """A frozen one is the worst kind: its connection stays open and nothing comes back."""
    key, bsc = min(rollout.bscs.items())
    others = rollout.one(
        f"SELECT count(*) FROM {_BROADCASTS} WHERE wanted <> '' AND controller_id <> %s", key
    )
    _process(bsc).suspend()
    rollout.db.execute(_RENUMBER)
    seconds = rollout.publish(others, but=key)["rollout"]
    ratio = seconds / usual
    figure(
        "all others, with one BSC frozen",
        f"{seconds:.2f} s, {ratio:.1f}x",
        "1.5x",
        ratio <= 1.5,
    )


def main() -> None:
    with running_centre() as centre, ExitStack() as stack:
        centre.run("shell", "-c", INSTALL)
        rollout = Rollout(centre, stack)
        heading(f"Cell broadcast: {CELLS:,} cells on {len(rollout.bscs)} osmo-bsc processes")
        first = rollout.publish(rollout.covered)
        runs, warm, checks = [], [], []
        for _ in range(RUNS):
            rollout.db.execute(_RENUMBER)
            runs.append(rollout.publish(rollout.covered))
            rollout.db.execute(_RENUMBER)
            checks.append(rollout.check())
            warm.append(rollout.publish(rollout.covered))
        run = sorted(runs, key=lambda each: each["rollout"])[RUNS // 2]
        pages = centre.sql(
            f"SELECT controller_id, lac, ci, wanted FROM {_BROADCASTS} WHERE wanted <> ''"
        )
        figure(
            "cells with a page; different pages", f"{len(pages):,}; {len({p[3] for p in pages})}"
        )
        figure("the planner's check of the draft", f"{median(checks):.2f} s")
        kinds = {"cold: draft not checked before": runs, "warm: draft checked before": warm}
        for kind, of_kind in kinds.items():
            figure(f"check and freeze, {kind}", f"{median(r['check'] for r in of_kind):.2f} s")
        for name, each in (("first plan", first), ("every page replaced", run)):
            seconds = each["rollout"]
            figure(f"{name}: in force to last confirmed", f"{seconds:.2f} s", "5 s", seconds < 5)
        for name in (*_PARTS, "osmo-bsc"):
            figure(f"  processor time of {name}", f"{run[name]:.2f} s")
        _one_sector(rollout)
        _dead_bsc(rollout, run["rollout"])
        for name in ("web", "worker", "cbsp"):
            memory(name, centre.running_pid(name))
        rollout.db.close()
        centre.stop()  # osmo-bsc takes one connection at a time
        for bsc in rollout.bscs.values():
            bsc.restart()
        bare = _bare_loop(rollout.bscs, pages)
        figure("bare loop, one request at a time", f"{bare:.2f} s")
        ratio = run["rollout"] / bare
        figure("rollout against the bare loop", f"{ratio:.1f}x", "5x", ratio <= 5)
        print("From the request to publish to the last confirmed cell:")
        for kind, of_kind in kinds.items():
            whole = median(each["whole"] for each in of_kind)
            figure(f"  {kind}", f"{whole:.2f} s, {whole / bare:.1f}x", "5x", whole <= 5 * bare)


if __name__ == "__main__":
    main()
