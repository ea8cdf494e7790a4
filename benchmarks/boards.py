"""200 open boards, on ten control areas and on none, while 50 events a second are written."""

import asyncio
import json
import sys
import time
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from websockets.asyncio.client import ClientConnection, connect

from acknowledgement_centre.confirmations.wire.uui import Report, encode
from benchmarks.figures import figure, heading, percentile
from harness.centre import Centre, running_centre

BOARDS, DESKS, RATE, SECONDS = 200, 10, 50, 20
AREAS = [f"{10_000 + n}" for n in range(100)]
TARGET = 0.25  # seconds, at p99
_PER_REQUEST = 5

Frame = tuple[int, int, float]  # the events that it covers, and when it arrived


def confirm(centre: Centre) -> None:
    """The areas take turns, so that each confirmation changes another call."""
    ended, began = datetime.now(UTC) - timedelta(seconds=1), time.monotonic()
    with ThreadPoolExecutor(8) as pool:
        answers = []
        for first in range(0, RATE * SECONDS, _PER_REQUEST):
            time.sleep(max(0, began + first / RATE - time.monotonic()))
            wait = round((datetime.now(UTC) - ended).total_seconds() * 10)
            batch = []
            for n in range(first, first + _PER_REQUEST):
                gc_ref = f"{AREAS[n % len(AREAS)]}299"
                report = Report(
                    initiator=False, t_dur=300, t_rel=wait, pl_call=5, cause=0, gc_ref=gc_ref
                )
                batch.append({"msisdn": str(9_000_000 + n), "uui": encode(report).hex()})
            answers.append(
                pool.submit(centre.request, "/api/v1/confirmations/", batch, role="admin")
            )
    assert all(answer.result()[0] < 300 for answer in answers)


async def watch(socket: ClientConnection, frames: list[Frame]) -> None:
    async for text in socket:
        if (frame := json.loads(text))["type"] == "calls":
            frames.append((frame["after"], frame["cursor"], time.time()))


async def measure(centre: Centre, desks: list[str]) -> tuple[list[list[Frame]], dict[int, float]]:
    headers = {"Cookie": centre.session_cookie("dispatcher")}
    address = centre.url.replace("http", "ws") + "/ws/board/?cursor=0&control-areas="
    boards: list[list[Frame]] = [[] for _ in range(BOARDS)]
    watchers = []
    for n, frames in enumerate(boards):
        url = address + desks[n % len(desks)]
        socket = await connect(url, additional_headers=headers, proxy=None, open_timeout=60)
        await socket.recv()
        watchers.append(asyncio.create_task(watch(socket, frames)))
    await asyncio.to_thread(confirm, centre)
    query = "SELECT number, extract(epoch FROM at)::float FROM calls_event"
    written = dict(await asyncio.to_thread(centre.sql, query))
    deadline = time.monotonic() + 20
    while time.monotonic() < deadline and any(not f or f[-1][1] < max(written) for f in boards):
        await asyncio.sleep(0.1)
    for watcher in watchers:
        watcher.cancel()
    return boards, written


def main() -> int:
    heading(f"{BOARDS} open boards, from the writing of an event to its arrival")
    with running_centre() as centre:
        desks = [""]
        for n in range(DESKS):
            area = {"name": f"Desk {n}", "areas": AREAS[n::DESKS]}
            desks.append(str(centre.request("/api/v1/control-areas/", area, role="admin")[1]["id"]))
        boards, written = asyncio.run(measure(centre, desks))
    delays, missed = [], 0
    for frames in boards:
        cursors = [cursor for _, cursor, _ in frames]
        for number, at in written.items():
            place = bisect_left(cursors, number)
            if place < len(frames) and frames[place][0] < number:
                delays.append(frames[place][2] - at)
            else:
                missed += 1
    slowest = percentile(delays, 0.99)
    figure("Events a second", f"{len(written) / SECONDS:.0f}")
    figure("Delay, median", f"{percentile(delays, 0.5) * 1000:.0f} ms")
    figure("Delay, p99", f"{slowest * 1000:.0f} ms", "250 ms", slowest <= TARGET)
    figure("Events missed", f"{missed} of {len(written) * BOARDS:,}", "none", not missed)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
