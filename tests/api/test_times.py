"""PostgreSQL takes offsets up to 15:59, and Python years from 1 to 9999."""

from datetime import UTC, datetime, timedelta, timezone

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction

from numbering.models import Area, Change
from sectors.plan.models import Cell

EDGES = [
    "2026-01-01T00:00-16:00",
    "2026-01-01T00:00+23:59",
    "0001-01-01T00:00+14:00",
    "0001-01-01T00:00",
    "9999-12-31T23:59-14:00",
    "9999-12-31T23:59",
    "0001-01-01",
    "9999-12-31",
]
READINGS = {
    "/api/v1/changes/ /api/v1/notes/ /api/v1/search/ /api/v1/statistics/": "since until",
    "/api/v1/shift-log/ /shift-log/ /analysis/search/ /analysis/statistics/": "since until",
    "/api/v1/plans/ /api/v1/registrations/ /api/v1/broadcasts/ /api/v1/broadcast-preview/": "at",
    "/api/v1/group-call-areas/ /api/v1/group-call-areas/{area}/ /numbering/areas/{area}/": "at",
    "/broadcast/cells/ /broadcast/cells/{cell}/ /broadcast/preview/": "at",
    "/broadcast/schedules/": "date",
    "/sectors/plans/": "at",
}
_TEST = {"areas": ["10101"], "reason": "A test."}
_ASSUMPTION = {"reason": "As built.", "plan": 1}
WRITINGS = [
    ("/api/v1/test-calls/", _TEST, "starts_at ends_at"),
    ("/test-calls/", _TEST, "starts_at ends_at"),
    ("/api/v1/plan-assumptions/", _ASSUMPTION, "since areas_entered_by"),
    ("/api/v1/plans/draft/publish/", {"reason": "Seen."}, "at"),
    ("/sectors/plans/assumption/", _ASSUMPTION, "since areas_entered_by"),
]

pytestmark = pytest.mark.django_db


def test_no_time_at_an_edge_gives_a_server_error(demo, api_as, client_as):
    api, pages, failed = api_as("admin"), client_as("admin"), []
    api.raise_request_exception = pages.raise_request_exception = False
    ids = {"area": Area.objects.first().pk, "cell": Cell.objects.first().pk}
    asked = [
        ("get", url.format(**ids), {name: edge})
        for urls, names in READINGS.items()
        for url in urls.split()
        for name in names.split()
        for edge in EDGES
    ]
    asked += [
        ("post", url, body | dict.fromkeys(names.split(), edge))
        for url, body, names in WRITINGS
        for edge in EDGES
    ]
    for method, url, values in asked:
        with transaction.atomic():
            answer = getattr(api if url.startswith("/api/") else pages, method)(url, values)
            transaction.set_rollback(True)
        if answer.status_code not in (200, 201, 302, 400, 404, 409):
            failed.append(f"{url} {values}: {answer.status_code}")
    assert not failed, "\n".join(failed)


def test_an_offset_beyond_what_the_database_takes_still_means_its_moment(demo, api_as):
    noon = datetime(2020, 1, 1, 12, tzinfo=UTC)
    Change.objects.create(at=noon, actor="Ada", kind="cell", object_id=1, key="1-1", after={})
    far = noon.astimezone(timezone(timedelta(hours=-16)))
    api = api_as("planner")
    found = [
        len(api.get("/api/v1/changes/", {"until": until.isoformat()}).json()["results"])
        for until in (far, far + timedelta(seconds=1))
    ]
    assert found == [0, 1]


def test_a_command_names_a_time_that_it_cannot_take(demo):
    with pytest.raises(CommandError, match="--at"):
        call_command("publish_plan", "--at", "9999-12-31T23:59-14:00")
