"""The demo's railway and calls, with a row of each kind that these lack."""

from datetime import timedelta
from io import BytesIO

import pytest
from django.db import transaction
from django.utils import timezone
from rest_framework.test import APIClient

from ac_core.db import sql
from acknowledgement_centre.accounts.models import Token, User
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Alarm, Call
from acknowledgement_centre.evidence.chain import sealing
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator import seeding
from acknowledgement_centre.simulator.staging.storing import stage_once
from sectors.broadcast import reconcile
from sectors.node.models import Radio, Update


@pytest.fixture(scope="module")
def demo(django_db_setup, django_db_blocker):
    """Gives an admin's token. Nothing is committed, so no other process can act on a row."""
    with django_db_blocker.unblock(), transaction.atomic():
        sql.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        yield _fill()
        transaction.set_rollback(True)


def _fill():
    Purpose.objects.create(demo=True)
    assert seeding.seed() and stage_once()
    token, now = Token.issue("tester", "admin"), timezone.now()
    Token.issue("switch", "gateway")
    User.objects.create(username="ada", role="analyst")
    api = APIClient(headers={"Authorization": f"Bearer {token}"})

    def post(route, **body):
        answer = api.post(f"/api/v1/{route}/", body)
        assert answer.status_code in (200, 201), (route, answer.content)
        return answer.json()

    post("confirmations", msisdn="31840000001", uui="00")
    interpret_pending()
    call, radio = Call.objects.earliest("id"), Radio.objects.earliest("msisdn")
    soon = (now + timedelta(hours=1)).isoformat()
    Alarm.objects.create(anchor=call.id, kind="unheard", text="Nobody heard it.")
    Update.objects.create(msisdn=radio.msisdn, sectors="100000000", queued_at=now)
    post("notes", call=call.id, text="Seen.")
    post("control-areas", name="North", areas=["10101"])
    post("test-calls", areas=["10101"], ends_at=soon, reason="A test.")
    post("national-codes", kind="group", code="355", name="Drivers")
    post("reservations", network="ours", first="92000", last="92009")
    post("bscs", name="Spare", address="127.0.0.9")
    post("ussd", msisdn=radio.msisdn, text="**214*03120055501***#")
    post("positions", train_number="4711", lat=52.0, lon=6.0)
    post(
        "broadcast-schedules",
        **{"name": "Works", "kind": "works", "sends": "silence"},
        **{"all_cells": True, "ends_at": soon},
    )
    recorder = BytesIO(api.get("/api/v1/recorders/import/").getvalue())
    api.post("/api/v1/recorders/import/", {"file": recorder}, format="multipart")
    incident = post("incidents", title="Near miss")
    post(f"incidents/{incident['id']}/add-call", call=call.id)
    for key in reconcile.behind():
        reconcile.drive(key)
    sealing.seal_pending()
    return token
