"""What it costs to seal, prove, keep and remove the positions of a national fleet."""

import json
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks.figures import figure, heading
from harness.in_process import scratch_database

TRAINS, MINUTES, BATCH, PROVED = 15_000, 10, 1000, 50  # each train reports once a minute
_SIZE = "SELECT sum(pg_total_relation_size(name)) FROM unnest(%s::regclass[]) AS name"
_spent: dict[str, float] = {}


@contextmanager
def _timed(name: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    _spent[name] = _spent.get(name, 0) + time.perf_counter() - began


def _store(start: datetime) -> None:
    from acknowledgement_centre.evidence.records import sealing
    from acknowledgement_centre.simulator import railway
    from sectors.node.positions import tracking
    from sectors.node.positions.history import Report
    from sectors.node.positions.sector_lists import Position

    chance, content = random.Random(0), railway.install(railway.national(), at=start)
    cells = chance.choices(list(content.cells.values()), k=TRAINS)
    sealing.seal_pending()
    for minute in range(MINUTES):
        at, drift = start + timedelta(minutes=minute), minute / 1000
        reports = [
            Report(f"3184{n:07}", at, Position(lat=(c.lat or 0) + drift, lon=c.lon, speed=80))
            for n, c in enumerate(cells)
        ]
        for first in range(0, TRAINS, BATCH):
            with _timed("storing"):
                tracking.located(reports[first : first + BATCH])
        with _timed("sealing"):
            sealing.seal_pending()
    with _timed("sealing"):
        sealing.seal_pending(close=True)


def main() -> None:
    from django.conf import settings

    from ac_core.db import sql
    from acknowledgement_centre.backup import retention
    from acknowledgement_centre.evidence.chain import keys
    from acknowledgement_centre.evidence.records import proving, verification
    from acknowledgement_centre.evidence.wire.questions import Question

    keys.generate(key := Path(settings.AC_DATA_DIR, "seal_key.pem"))
    settings.AC_SEAL_KEY_FILE = str(key)
    now, count = datetime.now(UTC), TRAINS * MINUTES
    _store(start := now - timedelta(minutes=MINUTES))
    heading(f"Sealing {count:,} positions")
    share = _spent["sealing"] / (_spent["sealing"] + _spent["storing"])
    figure("Stored a second", f"{count / _spent['storing']:,.0f}")
    figure("Share of the time spent on sealing", f"{share:.1%}", "at most 10%", share <= 0.1)
    for name, tables in (
        ("Bytes for a position", ["node_fix", "trains_visit"]),
        ("Bytes for its seal and index", ["evidence_positionlist"]),
    ):
        figure(name, f"{sql.fetch(_SIZE, [tables])[0][0] / count:,.0f}")
    with _timed(f"Proving {PROVED} trains"):
        proof = proving.prove({}, Question({f"R3184{n:07}": (start, now) for n in range(PROVED)}))
    figure("Size of that proof", f"{len(json.dumps(proof)) / 1000:,.0f} kB")
    with _timed("Verifying"):
        verification.verify(keys.trusted())
    with _timed("Removing"):
        assert retention.remove_expired(1, now + timedelta(days=2)).positions == count
    for name in list(_spent)[2:]:
        figure(name, f"{_spent[name]:.1f} s")


if __name__ == "__main__":
    with scratch_database():
        main()
