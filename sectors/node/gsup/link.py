"""One IPA connection to the HLR."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable

from sectors.node.wire import gsup, ipa

log = logging.getLogger(__name__)

PING_EVERY = 5.0  # seconds
PATIENCE = 10.0


class Link:
    def __init__(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, entity: str
    ) -> None:
        self._reader, self._writer, self._entity = reader, writer, entity
        self._pings: deque[asyncio.Future[bool]] = deque()
        self._identified = asyncio.Event()
        self.up = self.was_up = False

    async def run(self, receive: Callable[[gsup.Message], None]) -> None:
        """Ends with a group of OSError when the link is lost."""
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._read(receive))
                tasks.create_task(self._watch())
        finally:
            self.up = False
            self._writer.transport.abort()
            while self._pings:
                self._end_ping(False)

    def send(self, message: gsup.Message) -> None:
        self._write(ipa.Frame(ipa.OSMO, ipa.GSUP, gsup.encode(message)))

    async def ping(self) -> bool:
        """True once the HLR has read all that was sent before; False if the link is lost first."""
        if self._writer.is_closing():
            return False
        self._pings.append(pong := asyncio.get_running_loop().create_future())
        self._write(ipa.Frame(ipa.CCM, ipa.PING))
        return await pong

    def _end_ping(self, answered: bool) -> None:
        if not (pong := self._pings.popleft()).done():
            pong.set_result(answered)

    def _write(self, frame: ipa.Frame) -> None:
        if not self._writer.is_closing():
            self._writer.write(ipa.encode(frame))

    async def _watch(self) -> None:
        await asyncio.wait_for(self._identified.wait(), PATIENCE)
        while await asyncio.wait_for(self.ping(), PATIENCE):
            self.up = self.was_up = True
            await asyncio.sleep(PING_EVERY)

    async def _read(self, receive: Callable[[gsup.Message], None]) -> None:
        framer = ipa.Framer()
        while octets := await self._reader.read(2**16):
            for frame in framer.feed(octets):
                match frame.stream, frame.kind:
                    case ipa.CCM, ipa.PING:
                        self._write(ipa.Frame(ipa.CCM, ipa.PONG))
                    case ipa.CCM, ipa.PONG if self._pings:
                        self._end_ping(True)
                    case ipa.CCM, ipa.ID_GET:
                        self._write(ipa.identity(f"EUSE-{self._entity}"))
                        self._identified.set()
                    case ipa.OSMO, ipa.GSUP:
                        try:
                            receive(gsup.decode(frame.body))
                        except gsup.MalformedGsup as error:
                            log.warning("A message from the HLR was dropped: %s.", error)
        raise ConnectionResetError("it hung up")
