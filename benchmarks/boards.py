"""1,000 boards with a login each, on ten control areas and on none, at 50 events a second."""

import asyncio
import json
import resource
import sys
import time
from bisect import bisect_left
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial

import psutil
import uvloop

from acknowledgement_centre.confirmations.wire.uui import Report, encode
from benchmarks.board_socket import BoardSocket
from benchmarks.figures import figure, heading, peak_megabytes, percentile
from harness.centre import Centre, running_centre

BOARDS, DESKS, SECONDS = 1000, 10, 15
RATE = 27  # confirmations a second; each makes an event, and nearly each a second by its assessment
AREAS = [f"{10_000 + n}" for n in range(100)]
TARGET = 0.25  # seconds, at p99
MOST_MEGABYTES = 250
_PER_REQUEST = 5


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


async def _until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline and not condition():
        await asyncio.sleep(0.1)


async def _open_boards(centre: Centre, desks: list[str]) -> list[BoardSocket]:
    making = f"from benchmarks.board_logins import print_cookies; print_cookies({BOARDS})"
    cookies = json.loads(centre.run("shell", "-c", making).stdout.splitlines()[-1])
    address = centre.env["AC_HTTP_ADDRESS"]
    host, _, port = address.rpartition(":")
    loop, began, boards = asyncio.get_running_loop(), time.monotonic(), []
    for n, cookie in enumerate(cookies):
        path = f"/ws/board/?cursor=0&control-areas={desks[n % len(desks)]}"
        board = partial(BoardSocket, address, path, cookie)
        boards.append((await loop.create_connection(board, host, int(port)))[1])
    await _until(lambda: all(board.frames for board in boards))
    if waiting := sum(not board.frames for board in boards):
        raise RuntimeError(f"{waiting} boards were sent nothing.")
    figure("All connecting at once, until the last is live", f"{time.monotonic() - began:.1f} s")
    return boards


async def measure(centre: Centre, desks: list[str]) -> tuple[list[BoardSocket], dict[int, float]]:
    boards, web = await _open_boards(centre, desks), psutil.Process(centre.running_pid("web"))
    processes = {"the web process": web, "this benchmark": psutil.Process()}
    for process in processes.values():
        process.cpu_percent()
    await asyncio.to_thread(confirm, centre)
    for name, process in processes.items():
        figure(f"Share of one core, {name}", f"{process.cpu_percent():.0f} %")
    query = "SELECT number, extract(epoch FROM at)::float FROM calls_event"
    written = dict(await asyncio.to_thread(centre.sql, query))
    last = max(written)
    await _until(lambda: all(board.lost or board.frames[-1][1] >= last for board in boards))
    peak = peak_megabytes(web.pid)
    figure("Peak memory of the web process", f"{peak:.0f} MB", "250 MB", peak <= MOST_MEGABYTES)
    for board in boards:
        board.transport.abort()
    return boards, written


def main() -> int:
    heading(f"{BOARDS:,} open boards, from the writing of an event to its arrival")
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))  # a usual 1,024 would not do
    with running_centre() as centre:
        desks = [""]
        for n in range(DESKS):
            area = {"name": f"Desk {n}", "areas": AREAS[n::DESKS]}
            desks.append(str(centre.request("/api/v1/control-areas/", area, role="admin")[1]["id"]))
        boards, written = uvloop.run(measure(centre, desks))
    delays, missed = [], 0
    for frames in (board.frames for board in boards):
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
