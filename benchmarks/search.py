"""Times the search and call pages over a million confirmations, and watches exports' memory."""

import os
import random
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from urllib.request import OpenerDirector

from benchmarks import search_data
from benchmarks.figures import figure, heading, peak_megabytes, percentile
from harness.centre import Centre, running_centre

MILLION, RUNS = 1_000_000, 20
SEARCH = "/analysis/search/"
_PER_DAY = 288 * search_data.PER_CALL
_OTHERS = ["cause=power-lost", "cause=left", "erec_join=false&sector=4", "origin=Belgium"]


def _day(confirmations_ago: int) -> date:
    return date(2024, 12, 31) - timedelta(days=confirmations_ago // _PER_DAY)


def _pages(centre: Centre, browser: OpenerDirector, size: int) -> tuple[float, float]:
    """The 95th percentiles of searches and of call pages, in milliseconds."""
    chance, per_call = random.Random(size), search_data.PER_CALL
    pick, radios = chance.randrange, search_data.RADIOS
    areas = [area for (area,) in centre.sql("SELECT number FROM numbering_area")]

    def timed(path: str, expected: str = "MSISDN 3184") -> float:
        began = time.monotonic()
        if expected not in browser.open(centre.url + path).read().decode():
            raise RuntimeError(f"{path} does not show “{expected}”.")
        return 1000 * (time.monotonic() - began)

    def call() -> float:
        return timed(f"/calls/{1 + per_call * pick(size // per_call)}/")

    queries: dict[str, Callable[[], str]] = {
        "a day": lambda: "since={0}&until={0}".format(_day(pick(size - _PER_DAY))),
        "train": lambda: f"train={1 + pick(search_data.TRAINS)}",
        "engine": lambda: f"engine={91840000 + pick(radios)}",
        "MSISDN": lambda: f"msisdn={3184000000 + pick(radios)}",
        "area": lambda: f"area={chance.choice(areas)}",
        "area and sector": lambda: f"area={chance.choice(areas)}&sector={pick(1, 10)}",
        "cause, eREC or origin": lambda: f"{chance.choice(_OTHERS)}&until={_day(pick(size // 2))}",
    }
    for _ in range(3):  # the first requests load templates and the plan
        timed(SEARCH), call()
    searches = []
    for name, query in queries.items():
        times = [timed(f"{SEARCH}?{query()}") for _ in range(RUNS)]
        figure(f"  by {name}, median", f"{percentile(times, 0.5):.0f} ms")
        searches += times
    nothing = timed(f"{SEARCH}?erec_v_stat=3&sector=9", "No confirmation matches")
    figure("  no match, and no indexed filter (not in p95)", f"{nothing:.0f} ms")
    calls = [call() for _ in range(3 * RUNS)]
    figure("  call page, median", f"{percentile(calls, 0.5):.0f} ms")
    return percentile(searches, 0.95), percentile(calls, 0.95)


def _export(centre: Centre, browser: OpenerDirector, kind: str, rows: int) -> float:
    """The web process's peak memory while it sends about so many rows."""
    web, began, lines = centre.running_pid("web"), time.monotonic(), 0
    Path(f"/proc/{web}/clear_refs").write_text("5")  # forgets the peak so far
    with browser.open(f"{centre.url}{SEARCH}export/{kind}/?since={_day(rows)}") as answer:
        while chunk := answer.read(2**16):
            lines += chunk.count(b"\n")
    if kind == "csv" and lines < rows:
        raise RuntimeError(f"Expected {rows} rows; the export has {lines}.")
    peak, took = peak_megabytes(web), time.monotonic() - began
    figure(f"  {rows:,} rows as {kind} in {took:.0f} s, peak memory", f"{peak:.0f} MB")
    return peak


def main() -> None:
    heading("Search, call pages and exports")
    names = ("search page", "call page")
    with running_centre() as centre:
        search_data.load(centre, 0, MILLION)
        browser = centre.visitor("analyst")
        usual = _pages(centre, browser, MILLION)
        for name, p95 in zip(names, usual, strict=True):
            figure(f"1 million confirmations, {name}, p95", f"{p95:.0f} ms", "200 ms", p95 <= 200)
        for kind, most in (("csv", MILLION), ("xlsx", MILLION // 5)):
            few, many = (_export(centre, browser, kind, rows) for rows in (20_000, most))
            figure("    against the smaller", f"{many / few:.2f}x", "1.1x", many <= 1.1 * few)
        if os.environ.get("BENCH_FULL") != "1":
            print("10 million confirmations were not loaded; BENCH_FULL=1 measures them.")
            return
        search_data.load(centre, MILLION, 10 * MILLION)
        for name, p95 in zip(names, _pages(centre, browser, 10 * MILLION), strict=True):
            figure(f"10 million confirmations, {name}, p95", f"{p95:.0f} ms", "400 ms", p95 <= 400)


if __name__ == "__main__":
    main()
