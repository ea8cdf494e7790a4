"""Stores everything that arrived during the last commit in the next one."""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

from acknowledgement_centre.confirmations.intake import COPY_SQL, COPY_TYPES, Arrival
from acknowledgement_centre.confirmations.sip.database import Database, first_line, impatient
from acknowledgement_centre.confirmations.sip.throttled_log import complain

MAX_WAIT = 3.0  # seconds in the queue; with the database's `PATIENCE`, well under T_ACK's 10
MAX_BYTES = 16 * 2**20  # waiting or being written: about 10,000 usual INVITEs
_OVERHEAD = 1000
_RETRY_AFTER = 0.1
# A commit costs as much processor time as ten INVITEs, so under load a few more may gather.
_GATHER = 0.003

Ticket = TypeVar("Ticket")
_Entry = tuple[Ticket, list[Arrival], float, int]  # with its deadline and its size


class GroupCommit(Generic[Ticket]):
    """`settle` gets each accepted ticket once, and whether its rows are certainly committed."""

    def __init__(self, settle: Callable[[list[Ticket], bool], None]) -> None:
        self._settle = settle
        self._database = Database()
        self._queue: deque[_Entry[Ticket]] = deque()
        self._bytes = 0
        self._work = asyncio.Event()

    @property
    def idle(self) -> bool:
        return not self._bytes

    def submit(self, ticket: Ticket, rows: list[Arrival], now: float) -> bool:
        size = (len(rows[0].raw) + _OVERHEAD) * len(rows)
        if self._bytes + size > MAX_BYTES:
            complain("Answering NACK-1: confirmations arrive faster than they can be stored.")
            return False
        self._bytes += size
        self._queue.append((ticket, rows, now + MAX_WAIT, size))
        self._work.set()
        return True

    def tick(self, now: float) -> None:
        late = deque[_Entry[Ticket]]()
        while self._queue and self._queue[0][2] <= now:
            late.append(self._queue.popleft())
        if late:
            complain("Answering NACK-1: the database is too slow.")
            self._release(late, stored=False)

    async def run(self) -> None:
        try:
            while True:
                await self._work.wait()
                self._work.clear()
                waiting = len(self._queue)
                if waiting and not await self._commit():
                    await asyncio.sleep(_RETRY_AFTER)
                elif waiting > 1 and len(self._queue) < 100:
                    await asyncio.sleep(_GATHER)
        finally:
            await self._database.close()

    def interrupt(self) -> None:
        self._database.interrupt()

    async def _commit(self) -> bool:
        connection = batch = None
        try:
            connection = await self._database.connect()
            with impatient(connection):
                async with connection.cursor() as cursor, cursor.copy(COPY_SQL) as copy:
                    # Taken only now: until the server listens, nothing can have been stored.
                    batch, self._queue = self._queue, deque()
                    copy.set_types(COPY_TYPES)
                    for entry in batch:
                        for row in entry[1]:
                            await copy.write_row(row)
        except Exception as error:  # whatever it is, the commit is not certain
            if batch is None and connection and connection.broken:
                self._work.set()  # it broke while idle; a new one may well work
            else:
                complain("Answering NACK-1: cannot store: %s", first_line(error))
                if batch is None:
                    batch, self._queue = self._queue, deque()
                self._release(batch, stored=False)
            await self._database.close()
            return False
        self._release(batch, stored=True)
        return True

    def _release(self, batch: deque[_Entry[Ticket]], stored: bool) -> None:
        self._bytes -= sum([entry[3] for entry in batch])
        self._settle([entry[0] for entry in batch], stored)
