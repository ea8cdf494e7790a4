"""Confirmations a second, from the SIP datagram to the call that the board reads."""

import time

import psycopg

from benchmarks import baselines
from benchmarks.harness import figure, heading, peak_megabytes, percentile, running_centre
from benchmarks.sip_load import RADIOS_PER_CALL, Switch
from tests.support import wait_for

CALLS = 20_000
PROCESSES = ("sip", "interpreter", "web", "worker")
_BYTES = """
    SELECT sum(pg_total_relation_size(oid))::float8 FROM pg_class
    WHERE relkind = 'r' AND (relname = 'confirmations_message' OR relname LIKE 'calls%')
"""


def main() -> None:
    total = CALLS * RADIOS_PER_CALL
    heading(f"{total:,} confirmations of {CALLS:,} calls, by SIP over UDP")
    with running_centre() as centre:
        figure("fsync", centre.sql("SHOW fsync")[0][0])
        pgbench, drf = baselines.pgbench(centre), baselines.plain_drf(centre)
        tuned = baselines.plain_drf(centre, "--keep-connections")
        figure("pgbench, one client", f"{pgbench:,.0f}/s")
        figure("Plain DRF create view", f"{drf:,.0f}/s")
        figure("The same, keeping its database connections", f"{tuned:,.0f}/s")

        switch = Switch(centre.sip_address, CALLS)
        began = time.monotonic()
        waits = switch.run()
        acknowledged = total / (time.monotonic() - began)
        with psycopg.connect(centre.variables["DATABASE_URL"], autocommit=True) as link:
            pending = "SELECT min(message_id) FROM confirmations_pending"
            wait_for(lambda: link.execute(pending).fetchone() == (None,), 600)
        rate = total / (time.monotonic() - began)

        found = centre.sql("SELECT count(*), sum(confirmation_count) FROM calls_call")
        if found != [(CALLS, total)]:
            raise RuntimeError(f"Sent {CALLS} calls and {total} confirmations; found {found}.")
        figure("Acknowledged", f"{acknowledged:,.0f}/s")
        figure("Wait for the ACK, p99", f"{percentile(waits, 0.99) * 1000:.0f} ms")
        figure("Acknowledged and interpreted", f"{rate:,.0f}/s")
        figure("  against pgbench", f"{rate / pgbench:.2f}x", "1x", rate >= pgbench)
        figure("  against plain DRF", f"{rate / drf:.1f}x", "20x", rate >= 20 * drf)
        figure("  against DRF that keeps connections", f"{rate / tuned:.1f}x")
        figure("Stored for each confirmation", f"{centre.sql(_BYTES)[0][0] / total:,.0f} bytes")
        for name in PROCESSES:
            peak = peak_megabytes(centre.pid(name))
            figure(f"Peak memory, {name}", f"{peak:.0f} MB", "200 MB", peak < 200)


if __name__ == "__main__":
    main()
