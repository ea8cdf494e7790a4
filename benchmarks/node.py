"""Train positions and USSD at a steady rate, with 15,000 radios on a national plan."""

import http.client
import json
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import psutil

from acknowledgement_centre.simulator import railway
from benchmarks import baselines
from benchmarks.figures import figure, heading, peak_megabytes, percentile
from harness.centre import Centre, running_centre
from sectors.plan.atlas import Atlas

RADIOS, SECONDS = 15_000, 15
REPORTS, BATCH, DIALOGUES = 1_000, 100, 100  # a second, in a request, a second
SPEED = 40  # metres a second
INSTALL = (
    "from acknowledgement_centre.simulator import railway; railway.install(railway.national())"
)
_EACH = f"now(), now() + interval '1 day', true, '' FROM generate_series(10000, {9999 + RADIOS}) n"
_REGISTER = f"""
    INSERT INTO node_registration (number, msisdn, since, until, open, ending)
    SELECT '0312' || n || '01', '31840' || n, {_EACH};
    INSERT INTO node_subscription (shunting, msisdn, since, until, open, ending)
    SELECT false, '31840' || n, {_EACH};
"""


class _Fleet:
    """Each train runs along one track, and is named by its train number."""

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
            spot = line.interpolate(min(start + SPEED * seconds, line.length))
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


def _steadily(centre: Centre, path: str, bodies: list[Any], rate: float) -> tuple[Any, Any, float]:
    """The answers, the waits and the rate. A wait counts from when its request was due."""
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


def _positions(centre: Centre, fleet: _Fleet, drf: float) -> None:
    reports = fleet.positions(RADIOS / REPORTS)[: REPORTS * SECONDS]
    batches = [reports[start : start + BATCH] for start in range(0, len(reports), BATCH)]
    count = "SELECT count(*) FROM node_update WHERE reason = 'moved'"
    before = centre.sql(count)[0][0]
    answers, waits, rate = _steadily(centre, "/api/v1/positions/", batches, REPORTS / BATCH)
    items = [item for answer in answers for item in answer]
    queued, stored = sum(item["update_queued"] for item in items), centre.sql(count)[0][0] - before
    if any(item["outcome"] != "accepted" for item in items) or not 0 < queued == stored:
        raise RuntimeError(f"A report was refused, or {queued} updates left {stored} rows.")
    figure(f"Positions, in batches of {BATCH}", f"{rate * BATCH:,.0f}/s")
    figure("  against plain DRF", f"{rate * BATCH / drf:.1f}x")
    figure("  that changed a list", f"{queued / len(items):.0%}")
    _waits("update queued and committed", waits, 1)


def _dialogues(centre: Centre, fleet: _Fleet, drf: float) -> None:
    bodies = fleet.registrations(DIALOGUES * (SECONDS + 1))
    _steadily(centre, "/api/v1/ussd/", bodies[:DIALOGUES], DIALOGUES)
    web = psutil.Process(centre.running_pid("web"))
    before = sum(web.cpu_times()[:2])
    answers, waits, rate = _steadily(centre, "/api/v1/ussd/", bodies[DIALOGUES:], DIALOGUES)
    each = (sum(web.cpu_times()[:2]) - before) / len(answers)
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
        centre.run("shell", "-c", INSTALL)
        centre.run("publish_plan", "--reason", "A benchmark")
        centre.sql(_REGISTER)
        centre.sql("ANALYZE")
        first = fleet.positions(0)
        for start in range(0, RADIOS, 1000):
            centre.request("/api/v1/positions/", first[start : start + 1000], role="gateway")
        # A fleet that has been running has its lists already.
        centre.sql("UPDATE node_update SET state = 'confirmed', due_at = NULL, settled_at = now()")
        centre.sql("VACUUM ANALYZE")
        _positions(centre, fleet, drf)
        _dialogues(centre, fleet, drf)
        figure("Peak memory, web", f"{peak_megabytes(centre.running_pid('web')):.0f} MB")


if __name__ == "__main__":
    main()
