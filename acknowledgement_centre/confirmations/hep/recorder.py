"""Sorts the mirrored packets, and stores those of group calls from a thread of its own."""

import threading
import time
from collections import Counter
from datetime import UTC, datetime

from django.db import Error as DatabaseError
from django.db import connection

from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.hep import arrivals
from acknowledgement_centre.confirmations.sip.database import first_line
from acknowledgement_centre.confirmations.sip.throttled_log import complain
from acknowledgement_centre.confirmations.wire import hep, signalling
from acknowledgement_centre.confirmations.wire.sip.message import NotSip, parse
from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.readings import mirror
from acknowledgement_centre.health.readings.mirror import Fate

MAX_BYTES = 16 * 2**20  # waiting to be stored: about 10,000 usual packets
CLOCK_TOLERANCE = 5.0  # seconds
_OVERHEAD = 1000
_PAUSE = 0.02  # between commits, so that a flood is stored in batches
_RETRY_AFTER = 0.5


class Recorder:
    """A mirror never sends a packet again, so packets wait here while the database is away."""

    def __init__(self) -> None:
        self._profile = arrivals.profile()
        self._lock = threading.Lock()
        self._waiting: list[intake.Arrival] = []
        self._bytes = 0
        self._counts: Counter[Fate] = Counter()
        self._work = threading.Event()
        self._stopping = False

    @property
    def unstored(self) -> int:
        return len(self._waiting)

    def receive(self, raw: bytes, transport: str, peer: str) -> None:
        try:
            fate = self._sort(raw, transport, peer)
        except (hep.NotHep, NotSip) as fault:
            complain("Ignoring a mirrored packet from %s. %s", peer, fault)
            fate = Fate.UNREADABLE
        except Exception:  # a fault of ours with one packet must not cost the others
            complain("Failed on a mirrored packet from %s.", peer, trace=True)
            fate = Fate.UNREADABLE
        self.count(fate)

    def count(self, fate: Fate) -> None:
        with self._lock:
            self._counts[fate] += 1

    def run(self) -> None:
        """Stores until `stop`, and then tries once more."""
        beat_due = 0.0
        while True:
            last = self._stopping
            self._work.clear()
            try:
                self.store()
                if last or time.monotonic() >= beat_due:
                    self.report()
                    beat_due = time.monotonic() + heartbeat.INTERVAL
            except DatabaseError as error:
                complain("Mirrored packets wait for the database: %s", first_line(error))
                connection.close()
                time.sleep(_RETRY_AFTER)
            if last:
                return
            time.sleep(_PAUSE)
            self._work.wait(0 if self._stopping else heartbeat.INTERVAL / 2)

    def stop(self) -> None:
        self._stopping = True
        self._work.set()

    def store(self) -> None:
        """A commit in doubt is repeated, which is safe: a doubled packet changes no call."""
        if batch := self._waiting[:]:
            intake.store(batch)
            with self._lock:
                del self._waiting[: len(batch)]
                self._bytes -= sum(len(arrival.raw) + _OVERHEAD for arrival in batch)

    def report(self) -> None:
        with self._lock:
            counts = self._counts.copy()
        mirror.add(counts)
        with self._lock:
            self._counts -= counts
        heartbeat.beat("hep")

    def _sort(self, raw: bytes, transport: str, peer: str) -> Fate:
        packet = hep.decode(raw)
        if packet.payload_type != hep.SIP or not packet.payload.strip(b"\r\n\0"):
            return Fate.OTHER  # such as RTCP, or a keep-alive
        message = parse(packet.payload)
        if signalling.read(message, self._profile) is None:
            return Fate.ASSERTED if signalling.only_asserted(message, self._profile) else Fate.OTHER
        now = datetime.now(UTC)
        at, size = packet.at or now, len(raw) + _OVERHEAD
        with self._lock:
            if self._bytes + size > MAX_BYTES:
                complain("Dropping mirrored packets: they come faster than they can be stored.")
                return Fate.DROPPED
            self._waiting.append(arrivals.packet_arrival(raw, at, transport, peer))
            self._bytes += size
        self._work.set()
        return Fate.MISDATED if abs((now - at).total_seconds()) > CLOCK_TOLERANCE else Fate.STORED
