"""Run in `ackcentre shell`: makes each kind of connection, and prints how it went, as JSON."""

import asyncio
import json

import jwt
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import connection
from django.test import Client

from ac_core import webhooks
from acknowledgement_centre.accounts import sso_client
from acknowledgement_centre.calls.alarms import mail
from acknowledgement_centre.celery import app
from acknowledgement_centre.evidence.timestamps import authority
from sectors.trains.feeds import fetching


async def post():
    """As alarms and the USSD gateway's updates are posted."""
    async with webhooks.new_session() as session:
        await webhooks.post_on(session, settings.AC_ALARM_WEBHOOK_URL, "s" * 16, "1", {}, 30)


def send_mail():
    call = {"area": "", "kind": "", "url": "", "started_at": "2026-01-01T00:00:00Z"}
    alarm = {"call": call, "title": "", "text": "", "simulated": True, "test": True}
    fault = mail.send([{"type": "alarm.raised", "data": alarm}])
    assert not fault, fault


def fetch_signing_keys():
    forged = jwt.encode({}, "k" * 32)
    try:
        sso_client.Client(settings.AC_OIDC).identity(forged, "")
    except jwt.InvalidAlgorithmError:
        return  # judged by the provider's key, so that has arrived
    raise AssertionError


def ask_redis():
    state = Client(HTTP_HOST="localhost").get("/healthz").json()["parts"]["redis"]
    assert state == "ok", state


def connect_broker():
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0).default_channel.client.ping()


KINDS = {
    "webhook": lambda: asyncio.run(post()),
    "mail": send_mail,
    "feed": lambda: fetching.fetch(settings.AC_POSITION_FEEDS[0]),
    "sign-on": fetch_signing_keys,
    "time stamp": lambda: authority.token_for("statement"),
    "database": connection.ensure_connection,
    "Redis": ask_redis,
    "broker": connect_broker,
    "wake-ups": lambda: asyncio.run(get_channel_layer().group_send("nobody", {"type": "none"})),
}


def main():
    faults = {}
    for kind, connect in KINDS.items():
        try:
            connect()
            faults[kind] = ""
        except Exception as error:
            faults[kind] = repr(error)
    print(json.dumps(faults))
