"""Times the call page on a national plan on which 15,000 trains report their positions."""

import random
import time
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from acknowledgement_centre.simulator import railway
from benchmarks import national
from benchmarks.figures import figure, heading, percentile
from benchmarks.fleet import FIRST_NUMBER, Fleet
from benchmarks.ground import StagedCall
from harness.centre import Centre, running_centre
from harness.in_process import use_database_of
from harness.waiting import wait_for
from sectors.plan.content import Content

TRAINS, CALLS, WARM_UP, TARGET = 15_000, 100, 3, 200
BEFORE, DURING, AFTER, DURATION = 1200, 120, 480, 30  # seconds; the calls start within DURING
_AT_THE_MAST = 1000  # metres; a train this near to one of an area's masts is well inside


def _calls(content: Content, fleet: Fleet) -> dict[StagedCall, list[int]]:
    """Calls in different areas, each with the trains that were inside when it began."""
    chance = random.Random(0)
    calls: dict[StagedCall, list[int]] = {}
    areas = chance.sample(list(content.areas.values()), len(content.areas))
    for seconds in range(BEFORE, BEFORE + DURING, DURING // 4):
        places, start = fleet.places(seconds), fleet.start + timedelta(seconds=seconds)
        wanted = len(calls) + -(-(CALLS + WARM_UP) // 4)
        while len(calls) < wanted:
            area = areas.pop()
            masts = [(content.cells[key].lon, content.cells[key].lat) for key in area.cells]
            if inside := _near(places, np.array(masts)):
                calls[StagedCall(area.number, start, start + timedelta(seconds=DURATION))] = inside
    return calls


def _near(places: Any, masts: Any) -> list[int]:
    metres = 111_200 * np.array([np.cos(np.radians(masts[0, 1])), 1])
    distances = np.linalg.norm((places[:, None] - masts) * metres, axis=2).min(axis=1)
    return (FIRST_NUMBER + np.flatnonzero(distances < _AT_THE_MAST)).tolist()


def _confirm(call: StagedCall, trains: list[int]) -> list[dict[str, Any]]:
    """The first train makes the call, and the others hear it."""
    return [
        {
            "msisdn": f"31840{train}",
            "fnr": f"0312{train}01",
            "role": "receiver" if index else "initiator",
            "gc_ref": f"{call.area}299",
            "received_at": (call.end + timedelta(seconds=10)).isoformat(),
            "t_dur": DURATION * 10,
            "t_rel": 100,
            "pl_call": 5,
            "cause": 0,
        }
        for index, train in enumerate(trains)
    ]


def _load(
    centre: Centre, content: Content, fleet: Fleet, calls: dict[StagedCall, list[int]]
) -> list[int]:
    """Gives the ids of the calls. In each, the last of its trains is silent."""
    from django.db import connection

    from acknowledgement_centre.calls.models import Confirmation
    from benchmarks import staging
    from sectors.node.models import Fix

    staging.publish(content)
    staging.store_positions(fleet.reports())
    staging.report_calls(list(calls))
    bodies = [body for call, trains in calls.items() for body in _confirm(call, trains[:-1])]
    status, answer = centre.request("/api/v1/confirmations/", bodies, role="gateway")
    if status >= 300:
        raise RuntimeError(f"The confirmations got {status}: {answer}")
    wait_for(lambda: Confirmation.objects.count() >= len(bodies), interval=0.5)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    figure(f"Positions, over {(BEFORE + DURING + AFTER) // 60} minutes", f"{Fix.objects.count():,}")
    return staging.call_ids()


def main() -> None:
    heading(f"The call page, with {TRAINS:,} located trains")
    content = railway.national(national.CELLS, national.SECTORS)
    span = BEFORE + DURING + AFTER
    fleet = Fleet(content, TRAINS, datetime.now(UTC) - timedelta(seconds=span), span)
    calls, times = _calls(content, fleet), []
    with running_centre() as centre:
        use_database_of(centre)
        ids = _load(centre, content, fleet, calls)
        browser = centre.visitor("analyst")
        for key, trains in zip(ids, calls.values(), strict=True):
            began = time.monotonic()
            page = browser.open(f"{centre.url}/calls/{key}/").read().decode()
            times.append(1000 * (time.monotonic() - began))
            if missing := [train for train in trains if str(train) not in page]:
                raise RuntimeError(f"Train {missing[0]} was inside, but call {key} omits it.")
    figure("The first page, which loads the plan (not in p95)", f"{times[0]:,.0f} ms")
    p95 = percentile(times[WARM_UP:], 0.95)
    figure("Call page, median", f"{percentile(times[WARM_UP:], 0.5):,.0f} ms")
    figure("Call page, p95", f"{p95:,.0f} ms", f"{TARGET} ms", p95 <= TARGET)


if __name__ == "__main__":
    main()
