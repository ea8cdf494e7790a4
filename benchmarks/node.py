"""Train positions and USSD, with 15,000 radios on a national plan."""

import http.client
import json
import math
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from acknowledgement_centre.simulator import railway
from benchmarks import baselines
from benchmarks.figures import figure, heading, memory, percentile
from benchmarks.meter import Meter
from harness.centre import Centre, running_centre
from harness.waiting import wait_for
from sectors.plan.atlas import Atlas

RADIOS, SECONDS = 15_000, 15
REPORTS, BATCH, DIALOGUES = 1_000, 100, 100  # a second, in a request, a second
SPEED = 40  # metres a second
ROUNDS = 8  # reports of each train, when they are sent as fast as they are answered
INSTALL = (
    "from acknowledgement_centre.simulator import railway; railway.install(railway.national())"
)
_EACH = f"now(), now() + interval '1 day', true, '' FROM generate_series(10000, {9999 + RADIOS}) n"
_MOVED = "SELECT count(*) FROM node_update WHERE reason = 'moved'"
_FIXES = "SELECT count(*) FROM node_fix"
_SEALED = """
    SELECT (SELECT max(id) FROM node_fix) = (SELECT max(positions_through) FROM evidence_recordseal)
"""
_REGISTER = f"""
    INSERT INTO node_registration (number, msisdn, since, until, open, ending)
    SELECT '0312' || n || '01', '31840' || n, {_EACH};
    INSERT INTO node_subscription (shunting, msisdn, since, until, open, ending)
    SELECT false, '31840' || n, {_EACH};
"""


class _Fleet:
    """Each train runs up and down one track, and is named by its train number."""

    def __init__(self) -> None:
        self.atlas, self.chance = Atlas(railway.national()), random.Random(0)
        tracks = self.atlas.tracks.shapes
        lengths = [line.length for line in tracks.values()]
        keys = self.chance.choices(list(tracks), lengths, k=RADIOS)
        self.starts = [(key, self.chance.random() * tracks[key].length) for key in keys]

    def positions(self, seconds: float) -> list[dict[str, Any]]:
        reports = []
        for number, (key, start) in enumerate(self.starts, 10_000):
            line = self.atlas.tracks.shapes[key]
            run = (start + SPEED * seconds) % (2 * line.length)
            spot = line.interpolate(min(run, 2 * line.length - run))
            lat, lon = self.atlas.place(spot.x, spot.y)
            track = self.atlas.content.tracks[key].ref
            reports.append({"train_number": str(number), "track": track, "lat": lat, "lon": lon})
        return reports

    def registrations(self, count: int) -> list[dict[str, str]]:
        """Of further radios, which is the most work that a dialogue can be."""
        cells = self.chance.choices(list(self.atlas.content.cells.values()), k=count)
        return [
            {"msisdn": f"31840{n}", "text": f"**214*0312{n}01***EREC{c.lac:04X},{c.ci:04X},,,,,,,#"}
            for n, c in enumerate(cells, 50_000)
        ]


def _send(centre: Centre, path: str, bodies: list[Any], rate: float) -> tuple[Any, Any, float]:
    """The answers, the waits and the rate. A wait counts from when its request was due.

    At most four requests are unanswered, so an infinite rate sends as fast as answers come.
    """
    headers = {"Content-Type": "application/json"}
    headers["Authorization"] = f"Bearer {centre.token('gateway')}"
    texts, own, links = [json.dumps(body).encode() for body in bodies], threading.local(), []

    def post(text: bytes, due: float) -> tuple[Any, float]:
        if time.monotonic() - getattr(own, "used", -60) > 2:  # the server closes idle links
            own.link = http.client.HTTPConnection(centre.env["AC_HTTP_ADDRESS"], timeout=60)
            links.append(own.link)
        own.link.request("POST", path, text, headers)
        answer = own.link.getresponse()
        body, own.used = answer.read(), time.monotonic()
        if answer.status != 200:
            raise RuntimeError(f"{path} answered {answer.status}: {body[:200]!r}")
        return json.loads(body), own.used - due

    with ThreadPoolExecutor(4) as pool:
        began, sent = time.monotonic(), []
        for index, text in enumerate(texts):
            time.sleep(max(0, began + index / rate - time.monotonic()))
            sent.append(pool.submit(post, text, began + index / rate))
        answers, waits = zip(*(each.result() for each in sent), strict=True)
    for link in links:
        link.close()
    return answers, waits, len(texts) / max(time.monotonic() - began, len(texts) / rate)


def _waits(name: str, waits: list[float], limit: float) -> None:
    slow = percentile(waits, 0.99)
    figure(f"  {name}, median", f"{percentile(waits, 0.5) * 1000:,.0f} ms")
    figure(f"  {name}, p99", f"{slow * 1000:,.0f} ms", f"{limit * 1000:,.0f} ms", slow <= limit)


def _report(centre: Centre, reports: list[Any], rate: float) -> tuple[Any, float, float]:
    """The waits, the positions a second, and the share that changed a list."""
    batches = [reports[start : start + BATCH] for start in range(0, len(reports), BATCH)]
    before = [centre.sql(count)[0][0] for count in (_FIXES, _MOVED)]
    answers, waits, rate = _send(centre, "/api/v1/positions/", batches, rate / BATCH)
    items = [item for answer in answers for item in answer]
    if refused := [item for item in items if item["outcome"] != "accepted"]:
        raise RuntimeError(f"A report was answered {refused[0]}.")
    queued = sum(item["update_queued"] for item in items)
    expected = [before[0] + len(reports), before[1] + queued]
    if (found := [centre.sql(n)[0][0] for n in (_FIXES, _MOVED)]) != expected or not queued:
        raise RuntimeError(f"Expected positions and updates {expected}; found {found}.")
    return waits, rate * BATCH, queued / len(items)


def _steady_positions(centre: Centre, fleet: _Fleet, drf: float) -> None:
    waits, rate, changed = _report(centre, fleet.positions(SECONDS), REPORTS)
    figure(f"Positions at a steady rate, in batches of {BATCH}", f"{rate:,.0f}/s")
    figure("  against plain DRF", f"{rate / drf:.1f}x")
    figure("  that changed a list", f"{changed:.0%}")
    _waits("update queued and committed", waits, 1)


def _most_positions(centre: Centre, fleet: _Fleet, pgbench: float) -> None:
    reports = [each for turn in range(ROUNDS) for each in fleet.positions(SECONDS * (turn + 2))]
    meter = Meter(centre, "web", "worker", "postgres")
    _, rate, changed = _report(centre, reports, math.inf)
    used, answered = meter.used(), time.monotonic()
    figure(f"{len(reports):,} more, as fast as they are answered", f"{rate:,.0f}/s")
    figure("  against pgbench, one client", f"{rate / pgbench:.2f}x", "1x", rate >= pgbench)
    figure("  kept up for", f"{len(reports) / rate:.0f} s")
    figure("  that changed a list", f"{changed:.0%}")
    for name, seconds in used.items():
        figure(f"  processor time of {name}, each", f"{seconds / len(reports) * 1e6:,.0f} µs")
    wait_for(lambda: centre.sql(_SEALED) == [(True,)], 600, interval=0.25)
    figure("  all sealed after a further", f"{time.monotonic() - answered:.1f} s")


def _dialogues(centre: Centre, fleet: _Fleet, drf: float) -> None:
    bodies = fleet.registrations(DIALOGUES * (SECONDS + 1))
    _send(centre, "/api/v1/ussd/", bodies[:DIALOGUES], DIALOGUES)
    meter = Meter(centre, "web")
    answers, waits, rate = _send(centre, "/api/v1/ussd/", bodies[DIALOGUES:], DIALOGUES)
    each = meter.used()["web"] / len(answers)
    if refused := [answer for answer in answers if not answer["text"].startswith("01 EREC")]:
        raise RuntimeError(f"A registration was answered {refused[0]}.")
    figure("USSD registrations", f"{rate:,.0f}/s")
    figure("  against plain DRF", f"{rate / drf:.1f}x")
    figure("  processor time of the web process, each", f"{each * 1000:.1f} ms")
    _waits("answered", waits, 0.1)


def main() -> None:
    heading(f"The eREC node, with {RADIOS:,} registered radios")
    fleet = _Fleet()
    with running_centre() as centre:
        drf = baselines.plain_drf(centre)
        figure("Plain DRF create view", f"{drf:,.0f}/s")
        pgbench = baselines.pgbench(centre)
        figure("pgbench, one client", f"{pgbench:,.0f}/s")
        centre.run("shell", "-c", INSTALL)
        centre.run("publish_plan", "--reason", "A benchmark")
        centre.sql(_REGISTER)
        centre.sql("ANALYZE")
        _report(centre, fleet.positions(0), math.inf)
        # A fleet that has been running has its lists already.
        centre.sql("UPDATE node_update SET state = 'confirmed', due_at = NULL, settled_at = now()")
        centre.sql("VACUUM ANALYZE")
        _steady_positions(centre, fleet, drf)
        _most_positions(centre, fleet, pgbench)
        _dialogues(centre, fleet, drf)
        for name in ("web", "worker"):
            memory(name, centre.running_pid(name))


if __name__ == "__main__":
    main()
