"""Sends updates to the gateway's webhook."""

import asyncio
import json
import threading
from contextlib import AsyncExitStack
from functools import partial
from typing import Any

from django.conf import settings

from ac_core import webhooks
from sectors.node.models import Update
from sectors.node.models.registry import Transport
from sectors.node.outbox import outcomes
from sectors.node.outbox.claims import Attempt
from sectors.node.outbox.database import Database
from sectors.node.outbox.outcomes import AttemptResult
from sectors.node.outbox.sender import Send, despite_outages, pump

_lock = threading.Lock()
_thread: threading.Thread | None = None


def keep_running() -> None:
    """Starts this process's sender, unless it runs already."""
    global _thread
    with _lock:
        if _thread is None or not _thread.is_alive():
            _thread = threading.Thread(
                target=lambda: asyncio.run(serve()), name="sector-updates", daemon=True
            )
            _thread.start()


async def serve() -> None:
    await despite_outages(_work)


async def _work(database: Database) -> None:
    senders: dict[str, Send] = {
        Transport.HTTP: partial(_refuse, "No gateway is set up: AC_USSD_WEBHOOK_URL is empty.")
    }
    if not settings.AC_GSUP_ADDRESS:  # or they would wait for ever
        senders[Transport.GSUP] = partial(_refuse, "No HLR is set up: AC_GSUP_ADDRESS is empty.")
    async with AsyncExitStack() as stack:
        if settings.AC_USSD_WEBHOOK_URL:
            session = await stack.enter_async_context(webhooks.new_session())
            senders[Transport.HTTP] = partial(_post, session)
        await pump(senders, database)


async def _refuse(fault: str, attempt: Attempt) -> AttemptResult:
    return AttemptResult(Update.State.FAILED, fault)


async def _post(session: Any, attempt: Attempt) -> AttemptResult:
    try:
        answer = await webhooks.post_on(
            session,
            settings.AC_USSD_WEBHOOK_URL,
            settings.AC_USSD_WEBHOOK_SECRET,
            f"ussd-update-{attempt.id}",
            {"id": attempt.id, "msisdn": attempt.msisdn, "text": attempt.text},
            attempt.timeout,
        )
    except webhooks.Undelivered as error:
        return outcomes.missed(f"The gateway {error}.")
    try:
        said = json.loads(answer.body)
    except (ValueError, RecursionError):
        said = None
    match said:
        case {"result": "confirmed"}:
            return outcomes.CONFIRMED
        case {"result": "failed", "reason": str(reason)}:
            return outcomes.missed(outcomes.gateway_fault(reason))
        case {"result": "failed"}:
            return outcomes.missed(outcomes.gateway_fault(""))
    return outcomes.awaited("The gateway took it, but has reported no answer from the radio.")
