"""Signed POSTs to an address that the operator set, after the Standard Webhooks convention."""

import asyncio
import base64
import hmac
import json
import os
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import aiohttp

MAX_ANSWER = 16 * 1024  # bytes
MIN_KEY = 16  # bytes


class Undelivered(Exception):
    """Says why in words that follow the receiver's name. Never the URL, which may hold a secret."""


@dataclass(frozen=True, slots=True)
class Answer:
    status: int
    body: bytes  # empty if it was too long


def key_of(secret: str) -> bytes:
    """Raises ValueError for a secret that will not do."""
    if secret.startswith("whsec_"):
        key = base64.b64decode(secret.removeprefix("whsec_"), validate=True)
    else:
        key = secret.encode()
    if len(key) < MIN_KEY:
        raise ValueError(f"a key has at least {MIN_KEY} bytes")
    return key


def signature(secret: str, message_id: str, timestamp: int | str, body: bytes) -> str:
    digest = hmac.digest(key_of(secret), f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def new_session() -> "aiohttp.ClientSession":
    """Keeps connections open between posts. The caller limits how many run at once."""
    import aiohttp  # slow to load, and most processes never post

    return aiohttp.ClientSession(
        connector=aiohttp.TCPConnector(limit=0),
        cookie_jar=aiohttp.DummyCookieJar(),
        timeout=aiohttp.ClientTimeout(),
        auto_decompress=False,
        headers={"Accept-Encoding": "identity", "User-Agent": "acknowledgement-centre"},
    )


async def post_on(
    session: "aiohttp.ClientSession",
    url: str,
    secret: str,
    message_id: str,
    payload: Any,
    timeout: float,
) -> Answer:
    """Gives a 2xx answer or raises `Undelivered`. `timeout` covers the whole exchange."""
    body, now = json.dumps(payload, separators=(",", ":")).encode(), int(time.time())
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(now),
        "webhook-signature": signature(secret, message_id, now, body),
    }
    return await exchange(session, url, body, headers, timeout)


async def exchange(
    session: "aiohttp.ClientSession", url: str, body: bytes, headers: dict[str, str], timeout: float
) -> Answer:
    """As `post_on`, for a peer with a protocol of its own. Nothing is signed."""
    import aiohttp

    try:
        async with (
            asyncio.timeout(timeout),
            session.post(url, data=body, headers=headers, allow_redirects=False) as response,
        ):
            if not 200 <= response.status < 300:
                raise Undelivered(f"answered with status {response.status}")
            try:
                await response.content.readexactly(MAX_ANSWER + 1)
            except asyncio.IncompleteReadError as whole:
                return Answer(response.status, whole.partial)
            return Answer(response.status, b"")
    except TimeoutError:
        raise Undelivered(f"did not answer within {timeout:g} s") from None
    except aiohttp.ClientSSLError:
        raise Undelivered("could not be reached: TLS or its certificate failed") from None
    except aiohttp.ClientConnectorDNSError:
        raise Undelivered("could not be reached: its name was not found") from None
    except aiohttp.ClientConnectorError as error:
        cause = os.strerror(error.errno).lower() if error.errno else "no connection"
        raise Undelivered(f"could not be reached: {cause}") from None
    except (aiohttp.ClientError, OSError, ValueError) as error:
        raise Undelivered(f"gave no proper answer ({type(error).__name__})") from None
