"""Confirmations a second, from the SIP datagram to the call that the board reads.

BENCH_FULL=1 repeats the rate on a table of 10 million. BENCH_SCALE=0.02 shrinks every load, which
tries the benchmark and measures nothing.
"""

import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

import psycopg

from benchmarks import baselines, search_data, sipp
from benchmarks.figures import figure, heading, memory, percentile
from benchmarks.meter import Meter
from benchmarks.sip_load import RADIOS_PER_CALL, UNANSWERED, LoadResult, Switch
from harness.centre import Centre, running_centre

SCALE = float(os.environ.get("BENCH_SCALE", "1"))
CALLS, BURST_CALLS, SIPP_CALLS, STORED_CALLS = (
    max(1, round(calls * SCALE)) for calls in (15_000, 1500, 15_000, 1_000_000)
)
BURST_SECONDS = 10 * SCALE  # a third of the 30 s that the radios may take
TURNS = 4
LAG = 500  # milliseconds
PROCESSES = ("sip", "interpreter", "web", "worker")
_BYTES = """
    SELECT sum(pg_total_relation_size(oid))::float8 FROM pg_class
    WHERE relkind = 'r' AND relname SIMILAR TO %s
"""
_TOTALS = "SELECT count(*), coalesce(sum(confirmation_count), 0) FROM calls_call"
_LAG = """
    SELECT extract(epoch FROM clock_timestamp() - received_at)::float8 FROM confirmations_message
    WHERE id = (SELECT min(message_id) FROM confirmations_pending)
"""
_SETTLED = """
    SELECT (SELECT max(id) FROM confirmations_message) = (SELECT max(through) FROM health_tally)
        AND NOT EXISTS (SELECT FROM confirmations_pending)
"""


@dataclass(frozen=True, slots=True)
class Run:
    outcome: LoadResult
    seconds: float  # until the last was interpreted
    lags: list[float]  # the age of the oldest message not yet interpreted, sampled
    used: dict[str, float]  # seconds of processor time

    @property
    def rate(self) -> float:
        return len(self.outcome.waits) / self.seconds


def _run(centre: Centre, calls: int, batch: int, within: float | None = None) -> Run:
    switch, sent = Switch(centre.sip_address, calls, batch), Event()
    [(calls_before, before)] = centre.sql(_TOTALS)
    meter = Meter(centre, "sip", "interpreter", "worker", "postgres")
    with ThreadPoolExecutor(1) as pool:
        began, watching = time.monotonic(), pool.submit(_watch, centre, sent)
        try:
            outcome = switch.run(within)
        finally:
            sent.set()
        lags = watching.result()
    run = Run(outcome, time.monotonic() - began, lags, meter.used())
    expected = [(calls_before + calls, before + calls * RADIOS_PER_CALL)]
    if not outcome.refused and (found := centre.sql(_TOTALS)) != expected:
        raise RuntimeError(f"Expected calls and confirmations {expected}; found {found}.")
    _settle(centre)
    return run


def _watch(centre: Centre, sent: Event) -> list[float]:
    """Samples the interpreter's lag until everything is sent and interpreted."""
    lags = []
    with psycopg.connect(centre.variables["DATABASE_URL"], autocommit=True) as link:
        while True:
            last, row = sent.is_set(), link.execute(_LAG).fetchone()
            lags.append(row[0] if row else 0.0)
            if last and not row:
                return lags
            if lags[-1] > 600:
                raise TimeoutError("The interpreter is ten minutes behind.")
            time.sleep(0.05)


def _settle(centre: Centre) -> None:
    """Lets sealing and the tally catch up, so that they weigh on no later run."""
    deadline = time.monotonic() + 1800
    while centre.sql(_SETTLED) != [(True,)]:
        if time.monotonic() > deadline:
            raise TimeoutError("Sealing did not catch up.")
        time.sleep(0.25)


def _p99(name: str, waits: list[float], limit: int = 100) -> None:
    p99 = 1000 * percentile(waits or [float("inf")], 0.99)
    figure(f"  {name}, p99", f"{p99:,.0f} ms", f"{limit} ms" if limit else "", p99 < limit)


def _show(run: Run) -> None:
    outcome = run.outcome
    figure("Acknowledged", f"{len(outcome.waits) / outcome.seconds:,.0f}/s")
    _p99("wait for the ACK", outcome.waits)
    figure("  refused", f"{outcome.refused:,}", "0", not outcome.refused)
    figure("  INVITEs sent again", f"{outcome.repeated:,}", "0", not outcome.repeated)
    figure("Acknowledged and interpreted", f"{run.rate:,.0f}/s")
    _p99("oldest message not yet interpreted", run.lags, LAG)


def _sustained(centre: Centre) -> float:
    """Returns the rate of single-client pgbench."""
    heading("Baselines")
    figure("fsync", centre.sql("SHOW fsync")[0][0])
    others = {  # each with its rate, and how many times that we aim for
        "pgbench, one client": (pgbench := baselines.pgbench(centre), 2),
        "pgbench, 32 clients": (baselines.pgbench(centre, 32), 0.9),
        "plain DRF create view": (baselines.plain_drf(centre), 20),
        "DRF that keeps its connections": (baselines.plain_drf(centre, "--keep-connections"), 0),
        "SIP responder that does nothing": (baselines.idle_sip(CALLS // 3 + 1), 0),
    }
    for name, (rate, _) in others.items():
        figure(name, f"{rate:,.0f}/s")

    total = CALLS * RADIOS_PER_CALL
    heading(f"{total:,} confirmations of {CALLS:,} calls, by SIP over UDP, {UNANSWERED} at a time")
    run = _run(centre, CALLS, 0)
    _show(run)
    for name, seconds in run.used.items():
        figure(f"  processor time of {name}, each", f"{seconds / total * 1e6:,.0f} µs")
    for name, (rate, aim) in others.items():
        ratio = run.rate / rate
        figure(f"  against {name}", f"{ratio:.2f}x", f"{aim}x" if aim else "", ratio >= aim)
    evidence, derived = (
        centre.sql(_BYTES, [tables])[0][0] / len(run.outcome.waits)
        for tables in ("confirmations_(message|seal)", "calls%")
    )
    figure("Stored for each confirmation, with indexes", f"{evidence + derived:,.0f} bytes")
    figure("  of which message and seal", f"{evidence:,.0f} bytes")
    return pgbench


def _burst(centre: Centre) -> None:
    heading(f"{BURST_CALLS * RADIOS_PER_CALL:,} radios confirm within {BURST_SECONDS:g} s")
    run = _run(centre, BURST_CALLS, 1, BURST_SECONDS)
    _show(run)
    figure("All interpreted after", f"{run.seconds:.1f} s", "30 s", run.seconds <= 30)


def _by_sipp(centre: Centre, rate: int) -> None:
    total = SIPP_CALLS * RADIOS_PER_CALL
    heading(f"SIPp offers {total:,} confirmations at {rate:,}/s, twice single-client pgbench")
    if not shutil.which("sipp"):
        print("Not run: install the apt package sip-tester.")
        return
    [(_, before)] = centre.sql(_TOTALS)
    sent = Event()
    with ThreadPoolExecutor(1) as pool:
        watching = pool.submit(_watch, centre, sent)
        try:
            acknowledged, achieved, waits = sipp.offer(centre.sip_address, total, rate)
        finally:
            sent.set()
        lags = watching.result()
    figure("Acknowledged, by SIPp's count", f"{acknowledged:,}", "all", acknowledged == total)
    figure("  at", f"{achieved:,.0f}/s")
    _p99("wait for the ACK", waits)
    _p99("oldest message not yet interpreted", lags, limit=0)
    if (found := centre.sql(_TOTALS)[0][1] - before) < acknowledged:
        raise RuntimeError(f"SIPp got {acknowledged} ACKs; found {found} confirmations.")


def _in_turns(small: Centre, large: Centre, batches: range) -> None:
    """A machine's speed drifts while 10 million rows load, so the two take turns afterwards."""
    pairs = [[_run(centre, CALLS, batch) for centre in (small, large)] for batch in batches]
    if any(run.outcome.refused for pair in pairs for run in pair):
        raise RuntimeError("Some were refused, which leaves nothing to compare with.")
    for turn, (new, old) in enumerate(pairs, 1):
        figure(f"Turn {turn}, new table and large", f"{new.rate:,.0f}/s {old.rate:,.0f}/s")
    _p99("wait for the ACK on the large", [w for _, old in pairs for w in old.outcome.waits])
    ratio = sum(new.seconds for new, _ in pairs) / sum(old.seconds for _, old in pairs)
    figure("Large against new, over all turns", f"{ratio:.2f}x", "0.8x", ratio >= 0.8)


def _on_a_large_table() -> None:
    wanted = STORED_CALLS * RADIOS_PER_CALL
    heading(f"With a national plan, on a new table and on one of {wanted:,}")
    with running_centre() as small, running_centre() as large:
        search_data.load(small, 0, 0)
        search_data.load(large, 0, wanted)
        large.sql("SELECT setval('confirmations_message_id_seq', %s)", [wanted])
        _settle(large)
        for centre in (small, large):
            centre.sql("CHECKPOINT")
        _in_turns(small, large, range(TURNS))
        large.token("dispatcher")
        began = time.monotonic()
        status, _ = large.request("/metrics", role="dispatcher")
        figure(f"A scrape of /metrics ({status})", f"{1000 * (time.monotonic() - began):.0f} ms")


def main() -> None:
    with running_centre() as centre:
        pgbench = _sustained(centre)
        _burst(centre)
        _by_sipp(centre, round(2 * pgbench))
        heading("Memory")
        for name in PROCESSES:
            memory(name, centre.running_pid(name))
    if os.environ.get("BENCH_FULL") == "1":
        _on_a_large_table()
    else:
        print("10 million confirmations were not loaded; BENCH_FULL=1 measures them.")


if __name__ == "__main__":
    main()
