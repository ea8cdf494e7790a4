"""A simulated USSD gateway's webhook, which hands update indications to a world's radios."""

import hmac
import json
import time
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from aiohttp import web

from ac_core import webhooks
from acknowledgement_centre.simulator.world import World

_MAX_BODY = 4096  # bytes
_MAX_AGE = 300  # seconds


@asynccontextmanager
async def listening(world: World, port: int, secret: str) -> AsyncIterator[None]:
    """On loopback, at `/`."""
    newest: dict[str, int] = {}  # by MSISDN

    async def indicate(request: web.Request) -> web.Response:
        body = await request.read()
        if not _genuine(secret, request.headers, body):
            return web.json_response({"detail": "The signature is wrong or too old."}, status=401)
        try:
            update = json.loads(body)
            number, msisdn, text = int(update["id"]), str(update["msisdn"]), str(update["text"])
            if number < newest.get(msisdn, 0):
                return web.json_response({"result": "failed", "reason": "overtaken"})
            if not world.indicate(msisdn, text):
                return web.json_response({"result": "failed", "reason": "absent subscriber"})
        except (ValueError, KeyError, TypeError):
            detail = "Expected id, msisdn, and an update indication as text."
            return web.json_response({"detail": detail}, status=400)
        newest[msisdn] = number
        return web.json_response({"result": "confirmed"})

    application = web.Application(client_max_size=_MAX_BODY)
    application.router.add_post("/", indicate)
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", port).start()
        yield
    finally:
        await runner.cleanup()


def _genuine(secret: str, headers: Mapping[str, str], body: bytes) -> bool:
    try:
        sent = int(headers["webhook-timestamp"])
        expected = webhooks.signature(secret, headers["webhook-id"], sent, body)
        fresh = abs(time.time() - sent) < _MAX_AGE
        return fresh and hmac.compare_digest(expected, headers["webhook-signature"])
    except (KeyError, ValueError, TypeError, OverflowError):
        return False
