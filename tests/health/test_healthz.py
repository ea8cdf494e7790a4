from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.db.models import F
from django.utils import timezone

from acknowledgement_centre.health import heartbeat
from acknowledgement_centre.health.models import Heartbeat
from acknowledgement_centre.health.status import ROLES


@pytest.fixture(autouse=True)
def beating(db, monkeypatch):
    for role in ROLES:
        monkeypatch.setitem(ROLES, role, 600)  # fresh, however slowly the test runs
        heartbeat.beat(role)


def faults(client):
    response = client.get("/healthz")
    found = {part: state for part, state in response.json()["parts"].items() if state != "ok"}
    assert response.status_code == (503 if found else 200)
    return found


def test_anyone_may_ask_and_all_is_well_when_every_part_works(client):
    assert faults(client) == {}


def test_a_silent_process_is_named(client):
    Heartbeat.objects.filter(role="sip").update(at=F("at") - timedelta(hours=1))
    assert faults(client).keys() == {"sip"}


def test_a_beat_from_before_this_start_does_not_count(client, settings):
    settings.AC_STARTED_AT = timezone.now().isoformat()
    heartbeat.beat("sip")
    assert faults(client) == dict.fromkeys(ROLES.keys() - {"sip"}, "not started")


def test_an_absent_redis_is_named(client, settings, tmp_path):
    settings.REDIS_URL = f"unix://{tmp_path}/none"
    assert faults(client) == {"redis": "not answering"}


def test_an_absent_database_is_named_and_is_no_server_error(client, api_as):
    def away(*query):
        raise OperationalError

    api = api_as("gateway")
    with connection.execute_wrapper(away):
        assert faults(client)["database"] == "not answering"
        assert api.get("/metrics").status_code == 503
