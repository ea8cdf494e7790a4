"""Times the export and the verification of a call with 50 trains, on a national plan."""

import os
import random
import subprocess
import tempfile
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import groupby
from pathlib import Path
from typing import Any

from django.conf import settings

from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.simulator import railway
from benchmarks import national
from benchmarks.figures import figure, heading
from benchmarks.fleet import Fleet
from benchmarks.ground import Report, StagedCall
from harness.centre import MANAGE, clean_environment
from harness.in_process import scratch_database
from sectors.plan.content import CallArea, Content

TRAINS, SILENT, OTHERS, TARGET = 50, 5, 200, 5
BEFORE, DURATION, AFTER = 300, 60, 240  # seconds
HISTORY = 3 * 3600  # seconds of the others' positions, which the proofs must reach back through
_FIRST_NUMBER = 500


def _reports(content: Content, area: CallArea, start: datetime) -> Iterator[Report]:
    """Each train creeps about near one of the area's masts, and reports every 10 s."""
    chance = random.Random(0)
    for train in range(TRAINS):
        mast = content.cells[area.cells[train % len(area.cells)]]
        assert mast.lat is not None
        assert mast.lon is not None
        for seconds in range(-BEFORE, DURATION + AFTER, 10):
            lat, lon = (degrees + chance.uniform(-3e-4, 3e-4) for degrees in (mast.lat, mast.lon))
            yield Report(str(_FIRST_NUMBER + train), start + timedelta(seconds=seconds), lat, lon)


def _confirmations(call: StagedCall) -> Iterator[dict[str, Any]]:
    for train in range(_FIRST_NUMBER, _FIRST_NUMBER + TRAINS - SILENT):
        yield {
            "msisdn": f"31840{train}",
            "fnr": f"0312{train:05}01",
            "role": "initiator" if train == _FIRST_NUMBER else "receiver",
            "gc_ref": f"{call.area}299",
            "t_dur": DURATION * 10,
            "t_rel": 100,
            "pl_call": 5,
            "cause": 0,
        }


def _stage() -> int:
    """Returns the id of the call. Positions are sealed in periods of ten minutes, as they come."""
    from acknowledgement_centre.calls.interpreter.batches import interpret_pending
    from acknowledgement_centre.confirmations import delivery, intake
    from acknowledgement_centre.evidence.records import sealing
    from benchmarks import staging
    from sectors.node.models import Registration

    content = railway.national(national.CELLS, national.SECTORS)
    area = next(iter(content.areas.values()))
    start = datetime.now(UTC) - timedelta(seconds=DURATION + AFTER)
    call = StagedCall(area.number, start, start + timedelta(seconds=DURATION))
    others = Fleet(content, OTHERS, start - timedelta(seconds=HISTORY), HISTORY + DURATION + AFTER)
    staging.publish(content)
    Registration.objects.bulk_create(
        Registration(msisdn=f"31840{train}", number=f"0312{train:05}01", since=others.start)
        for train in range(_FIRST_NUMBER, _FIRST_NUMBER + TRAINS)
    )
    reports = sorted([*others.reports(), *_reports(content, area, start)], key=lambda r: r.at)
    for _, period in groupby(reports, lambda report: (report.at - start) // sealing.PERIOD):
        staging.store_positions(period)
        sealing.seal_pending(close=True)
    staging.report_calls([call])
    arrival = call.end + timedelta(seconds=10)
    intake.store(delivery.arrivals_from_batch(list(_confirmations(call)), "bench", arrival))
    interpret_pending()
    return staging.call_ids()[0]


def _export(call: int, bundle: Path) -> None:
    from acknowledgement_centre.analysis.incidents import contents, exports, journal

    incident = journal.open_incident("Fifty trains", "", "bench")
    journal.add_call(incident, call, "bench")
    began = time.monotonic()
    with bundle.open("wb") as file:
        exports.write_bundle(file, incident, contents.gather(incident), "bench")
    figure("Export", f"{time.monotonic() - began:.1f} s")
    figure("Size", f"{bundle.stat().st_size / 1e6:.1f} MB")


def main() -> None:
    heading(f"A bundle of a call with {TRAINS} trains, among {OTHERS:,} others")
    with tempfile.TemporaryDirectory() as folder:
        bundle, key = Path(folder, "bundle.zip"), Path(folder, "public.pem")
        with scratch_database():
            # Only the demo may store its past in one go without that counting as backdating.
            settings.AC_DEMO, settings.AC_SEAL_KEY_FILE = True, f"{folder}/key.pem"
            keys.generate(Path(settings.AC_SEAL_KEY_FILE))
            key.write_bytes(keys.as_pem(keys.trusted()))
            _export(_stage(), bundle)
        command = [*MANAGE, "verify_bundle", str(bundle), "--public-key", str(key)]
        began, used = time.monotonic(), sum(os.times()[2:4])
        said = subprocess.check_output(
            command, env=clean_environment() | {"AC_DATA_DIR": folder}, text=True
        )
        took, used = time.monotonic() - began, sum(os.times()[2:4]) - used
    if (judged := said.count("\n  Train ")) < TRAINS:
        raise RuntimeError(f"Only {judged} trains were recomputed: {said}")
    figure(f"verify_bundle, {judged} trains listed", f"{took:.1f} s", f"{TARGET} s", took <= TARGET)
    figure("Its processor time", f"{used:.1f} s")


if __name__ == "__main__":
    main()
