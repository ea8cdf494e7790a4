"""Asks the HLR's control interface for the MSISDN of an IMSI."""

import asyncio
import re
from collections import deque

from sectors.node.wire import ipa

TIMEOUT = 3  # seconds, the wait for our turn included
_MSISDN = re.compile(rb"^msisdn\t([0-9]{1,15})$", re.MULTILINE)


class Control:
    """A client of the control interface. It caches nothing, since a SIM's number may change."""

    def __init__(self, address: tuple[str, int]) -> None:
        self._address = address
        self._turn = asyncio.Lock()
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._framer = ipa.Framer()
        self._frames: deque[ipa.Frame] = deque()

    async def msisdn(self, imsi: str) -> str | None:
        """Raises OSError if the HLR cannot be asked."""
        async with asyncio.timeout(TIMEOUT), self._turn:
            try:
                reply = await self._ask(f"GET 1 subscriber.by-imsi-{imsi}.info")
            except BaseException:
                self.close()  # or its reply would be taken for the next one's
                raise
        found = _MSISDN.search(reply)
        return found[1].decode() if found else None

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams, self._framer, self._frames = None, ipa.Framer(), deque()

    async def _ask(self, command: str) -> bytes:
        if self._streams and self._streams[0].at_eof():
            self.close()
        self._streams = self._streams or await asyncio.open_connection(*self._address)
        reader, writer = self._streams
        writer.write(ipa.encode(ipa.Frame(ipa.OSMO, ipa.CONTROL, command.encode())))
        while True:
            while self._frames:
                if (body := self._frames.popleft().body).startswith((b"GET_REPLY ", b"ERROR ")):
                    return body
            if not (octets := await reader.read(2**16)):
                raise ConnectionResetError("the HLR hung up")
            self._frames.extend(self._framer.feed(octets))
