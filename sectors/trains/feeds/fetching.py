"""One GET of a feed, within a time and a size."""

import asyncio
import os

from sectors.trains.feeds.sources import Source
from sectors.trains.wire import formats

TIMEOUT = 15.0  # seconds, for the whole exchange
_HEADERS = {"Accept-Encoding": "gzip", "User-Agent": "acknowledgement-centre"}


class Unanswered(Exception):
    """The feed gave no usable answer.

    The library's messages hold the URL, so are never passed on.
    """


def fetch(source: Source) -> bytes:
    """The body as it came, which may be gzip."""
    import aiohttp  # slow to load, and most processes never poll

    try:
        return asyncio.run(_get(source))
    except TimeoutError:
        reason = f"It did not answer within {TIMEOUT:g} s."
    except aiohttp.ClientSSLError:
        reason = "It could not be reached: TLS or its certificate failed."
    except aiohttp.ClientConnectorDNSError:
        reason = "It could not be reached: its name was not found."
    except aiohttp.ClientConnectorError as error:
        cause = os.strerror(error.errno).lower() if error.errno else "no connection"
        reason = f"It could not be reached: {cause}."
    except (aiohttp.ClientError, OSError, ValueError) as error:
        reason = f"It gave no proper answer ({type(error).__name__})."
    raise Unanswered(reason)


async def _get(source: Source) -> bytes:
    import aiohttp

    headers = _HEADERS | dict(source.headers)
    async with (
        asyncio.timeout(TIMEOUT),
        aiohttp.ClientSession(auto_decompress=False, headers=headers) as session,
        # A header may hold a key, which a redirect would carry to another server.
        session.get(source.url, allow_redirects=not source.headers, max_redirects=4) as response,
    ):
        if response.status != 200:
            raise Unanswered(f"It answered with status {response.status}.")
        try:
            await response.content.readexactly(formats.MOST_BYTES + 1)
        except asyncio.IncompleteReadError as whole:
            return whole.partial
    raise Unanswered(formats.TOO_LARGE)
