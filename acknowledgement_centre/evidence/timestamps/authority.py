"""Asks the authority for a token, over HTTP (RFC 3161, 3.4)."""

import asyncio

from django.conf import settings

from ac_core import webhooks
from acknowledgement_centre.evidence.timestamps import roots
from acknowledgement_centre.evidence.wire import timestamp
from acknowledgement_centre.evidence.wire.seal import EvidenceError

TIMEOUT = 10.0  # seconds, for the whole exchange
_HEADERS = {"Content-Type": "application/timestamp-query"}


def token_for(statement: str) -> bytes:
    """A token that has been checked. An error never repeats the URL, which may hold a password."""
    trusted, request = roots.configured(), timestamp.request(statement)
    try:
        token = asyncio.run(_post(request.octets))
        timestamp.time_of(token, statement, trusted, request.nonce)
    except webhooks.Undelivered as error:
        raise EvidenceError(f"The authority {error}.") from None
    except timestamp.BadToken as error:
        raise EvidenceError(f"The authority's token {error}.") from None
    return token


async def _post(query: bytes) -> bytes:
    async with webhooks.new_session() as session:
        url = settings.AC_TIMESTAMP_URL
        answer = await webhooks.exchange(session, url, query, _HEADERS, TIMEOUT)
    if not answer.body:
        raise webhooks.Undelivered(f"answered nothing, or over {webhooks.MAX_ANSWER:,} octets")
    return answer.body
