"""One confirmation call over UDP, as the switch places it for a radio (RFC 3261, 17.1.1).

It shares no code with the centre's listener, so that each checks the other.
"""

import asyncio
import re
import secrets
from contextlib import suppress

Address = tuple[str, int]

SHORT_CODE = "1612"  # the confirmation centre, EIRENE SRS table 9-10
T1 = 0.5  # RFC 3261, 17.1.1.1
_BYE_WAIT = 2.0
_COMPACT = {"v": "via", "f": "from", "t": "to", "i": "call-id", "m": "contact"}


class _Message:
    def __init__(self, datagram: bytes) -> None:
        head = datagram.decode(errors="replace").partition("\r\n\r\n")[0]
        first, *lines = head.split("\r\n")
        status = re.match(r"SIP/2\.0 ([1-6][0-9][0-9])", first)
        self.status = int(status[1]) if status else 0
        self.is_bye = first.startswith("BYE ")
        self._headers: dict[str, str] = {}
        for line in lines:
            name, _, value = line.partition(":")
            name = name.strip().lower()
            self._headers.setdefault(_COMPACT.get(name, name), value.strip())

    def __getitem__(self, name: str) -> str:
        return self._headers.get(name.lower(), "")

    @property
    def uui(self) -> bytes:
        digits = re.match(r'"?((?:[0-9A-Fa-f]{2})+)', self["User-to-User"])
        return bytes.fromhex(digits[1]) if digits else b""


class _Inbox(asyncio.DatagramProtocol):
    def __init__(self, call_id: str) -> None:
        self.call_id = call_id
        self.messages: asyncio.Queue[_Message] = asyncio.Queue()

    def datagram_received(self, data: bytes, addr: object) -> None:
        message = _Message(data)
        if message["Call-ID"] == self.call_id:
            self.messages.put_nowait(message)


class _Call:
    def __init__(self, link: asyncio.DatagramTransport, inbox: _Inbox, msisdn: str) -> None:
        self.link, self.inbox = link, inbox
        self.here = _host_port(link.get_extra_info("sockname"))
        self.target = f"sip:{SHORT_CODE}@{_host_port(link.get_extra_info('peername'))};user=gsmr"
        self.caller = f"<sip:{msisdn}@{self.here};user=gsmr>"
        self.tag, self.branch = secrets.token_hex(4), secrets.token_hex(8)

    async def invite(self, uui: bytes) -> _Message:
        """The final response. The INVITE is repeated until there is a response of any kind."""
        wait = T1
        while True:
            self._request(
                *("INVITE", self.target, self.branch, f"<{self.target}>"),
                f"Contact: {self.caller}",
                f"P-Asserted-Identity: {self.caller}",
                "Resource-Priority: q735.4",  # EIRENE SRS 13.5.5
                "User-Agent: Simulated radio",
                f"User-to-User: {uui.hex().upper()};encoding=hex;content=gsmr-uui",
            )
            with suppress(TimeoutError):
                async with asyncio.timeout(wait) as timer:
                    while (response := await self.inbox.messages.get()).status < 200:
                        if response.status:
                            timer.reschedule(None)
                    return response
            wait *= 2

    async def finish(self, response: _Message) -> bytes:
        """Acknowledges the response, and returns the content that it or the BYE carries."""
        if response.status >= 300:
            self._request("ACK", self.target, self.branch, response["To"])
            return response.uui
        contact = re.search(r"sip:[^>\s]+", response["Contact"])
        target = contact[0] if contact else self.target
        self._request("ACK", target, secrets.token_hex(8), response["To"])
        with suppress(TimeoutError):
            async with asyncio.timeout(_BYE_WAIT):
                while not (bye := await self.inbox.messages.get()).is_bye:
                    pass
            copied = (f"{name}: {bye[name]}" for name in ("Via", "From", "To", "Call-ID", "CSeq"))
            self._send("SIP/2.0 200 OK", *copied)
            return bye.uui or response.uui
        return response.uui

    def _request(self, method: str, target: str, branch: str, to: str, *headers: str) -> None:
        self._send(
            f"{method} {target} SIP/2.0",
            f"Via: SIP/2.0/UDP {self.here};branch=z9hG4bK{branch};rport",
            "Max-Forwards: 70",
            f"From: {self.caller};tag={self.tag}",
            f"To: {to}",
            f"Call-ID: {self.inbox.call_id}",
            f"CSeq: 1 {method}",
            *headers,
        )

    def _send(self, *lines: str) -> None:
        self.link.sendto("\r\n".join([*lines, "Content-Length: 0", "", ""]).encode())


async def deliver(centre: Address, msisdn: str, uui: bytes) -> bytes:
    """The user-to-user content of the centre's answer, or none. The caller sets the time limit."""
    inbox = _Inbox(secrets.token_hex(12))
    loop = asyncio.get_running_loop()
    link, _ = await loop.create_datagram_endpoint(lambda: inbox, remote_addr=centre)
    try:
        call = _Call(link, inbox, msisdn)
        return await call.finish(await call.invite(uui))
    finally:
        link.close()


def _host_port(address: Address) -> str:
    host, port = address[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
