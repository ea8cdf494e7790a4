"""Empties the outbox. Each channel has a thread of its own, so no task waits for a slow peer."""

import asyncio
import logging
import threading
import time
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.validators import validate_email
from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone

from ac_core import webhooks
from acknowledgement_centre.calls.alarms import mail, outbox
from acknowledgement_centre.calls.alarms.outbox import Channel

log = logging.getLogger(__name__)

POSTS_AT_ONCE = 20
POST_TIMEOUT = 10  # seconds
ALARMS_IN_A_LETTER = 500
_PAUSES: dict[str, float] = {Channel.WEBHOOK: 0.1, Channel.EMAIL: 10}  # seconds after a round

_lock = threading.Lock()
_threads: dict[str, threading.Thread] = {}


def check_settings() -> None:
    if settings.AC_ALARM_WEBHOOK_URL:
        try:
            webhooks.key_of(settings.AC_ALARM_WEBHOOK_SECRET)
        except ValueError:
            raise ImproperlyConfigured(
                "AC_ALARM_WEBHOOK_URL needs AC_ALARM_WEBHOOK_SECRET: whsec_ and a key in base64, "
                f"or plain text. The key has at least {webhooks.MIN_KEY} bytes."
            ) from None
    if not settings.AC_ALARM_EMAIL_TO:
        return
    if not settings.AC_SMTP_ADDRESS:
        raise ImproperlyConfigured("AC_ALARM_EMAIL_TO needs AC_SMTP_ADDRESS, as host:port.")
    recipients = [("AC_ALARM_EMAIL_TO", address) for address in settings.AC_ALARM_EMAIL_TO]
    for name, address in [("AC_ALARM_EMAIL_FROM", settings.AC_ALARM_EMAIL_FROM), *recipients]:
        try:
            validate_email(address)
            address.encode("ascii")
        except (ValidationError, UnicodeError):
            raise ImproperlyConfigured(
                f"{name} needs a plain address such as desk@example.org; got {address!r}."
            ) from None


def keep_sending() -> None:
    """Starts the sender of each channel that has something due, unless it is still at work."""
    with _lock:
        for channel in outbox.channels():
            busy = channel in _threads and _threads[channel].is_alive()
            if not busy and outbox.unsent(channel).filter(due_at__lte=timezone.now()).exists():
                _threads[channel] = threading.Thread(
                    target=_drain, args=[channel], name=f"alarms-{channel}", daemon=True
                )
                _threads[channel].start()


def send_due(channel: str) -> int:
    """Sends one round of due deliveries, and returns how many the peer took."""
    by_mail = channel == Channel.EMAIL
    deliveries = outbox.claim(channel, ALARMS_IN_A_LETTER if by_mail else POSTS_AT_ONCE)
    if not (payloads := [delivery.payload for delivery in deliveries]):
        return 0
    faults = [mail.send(payloads)] * len(payloads) if by_mail else asyncio.run(_post(payloads))
    outbox.record(deliveries, faults)
    if fault := max(faults):
        log.warning("Alarms wait to be sent again: the %s server %s", channel, fault)
    return faults.count("")


def _drain(channel: str) -> None:
    try:
        while send_due(channel):
            time.sleep(_PAUSES[channel])
    except (OperationalError, InterfaceError) as error:
        log.info("Outgoing alarms are held up: %s", error)
    finally:
        connection.close()


async def _post(payloads: Sequence[dict[str, Any]]) -> list[str]:
    url, secret = settings.AC_ALARM_WEBHOOK_URL, settings.AC_ALARM_WEBHOOK_SECRET

    async def post(payload: dict[str, Any]) -> str:
        try:
            await webhooks.post_on(session, url, secret, payload["id"], payload, POST_TIMEOUT)
        except webhooks.Undelivered as error:
            return str(error)
        return ""

    async with webhooks.new_session() as session:
        return await asyncio.gather(*map(post, payloads))
