from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from numbering import history
from sectors.plan import in_force
from sectors.plan.drafting import draft
from sectors.plan.models import Cell, Plan, Sector
from tests.sectors.plan.drafts import lonely_track, publish, two_sectors

PLANS = "/api/v1/plans/"


@pytest.fixture
def api(api_as):
    two_sectors()
    return api_as("planner")


def states(api, query=""):
    return [(plan["id"], plan["state"]) for plan in api.get(PLANS + query).json()["results"]]


def test_a_clash_is_met_assigned_away_published_and_rolled_back(api):
    first = api.post(f"{PLANS}draft/publish/")
    assert (first.status_code, api.post(f"{PLANS}draft/publish/").status_code) == (201, 200)
    yard = api.post("/api/v1/sectors/", {"name": "Yard", "identity": 1, "cells": ["1-1"]}).json()
    blocked = api.post(f"{PLANS}draft/publish/")
    assert (blocked.status_code, blocked.json()["findings"][0]["code"]) == (409, "cell-clash")
    (change,) = api.post(f"{PLANS}draft/assign/").json()["changed"]
    assert (change["name"], change["before"]) == ("Yard", 1)
    assert api.get(f"/api/v1/sectors/{yard['id']}/").json()["version"] == 2
    assert history.changes_of("sector", yard["id"]).first().after["identity"] == change["after"]
    assert api.post(f"{PLANS}draft/publish/", {"note": "Yard"}).json()["id"] == 2
    assert api.get(f"{PLANS}2/").json()["broadcasts"]["1-1"] == [1, change["after"]]
    between = timezone.now()
    assert api.post(f"{PLANS}rollback/").json()["id"] == 1
    assert states(api) == [("draft", "checked"), (2, "superseded"), (1, "published")]
    assert states(api, f"?at={between:%Y-%m-%dT%H:%M:%S.%fZ}") == [(2, "superseded")]


def test_the_draft_is_checked_only_while_it_is_what_was_checked(api):
    digest = api.post(f"{PLANS}draft/check/").json()["digest"]
    assert api.get(f"{PLANS}draft/").json()["state"] == "checked"
    Cell.objects.update(range=2500)
    assert states(api) == [("draft", "draft")]
    assert api.post(f"{PLANS}draft/publish/", {"digest": digest}).status_code == 409


def test_a_reason_covers_only_the_warnings_named(api):
    lonely_track(), lonely_track("Other", 52.8)
    findings = api.post(f"{PLANS}draft/check/").json()["findings"]
    keys = [finding["key"] for finding in findings if finding["severity"] == "warning"]
    reasons = f"{PLANS}draft/reasons/"
    assert api.post(reasons, {"reason": "Closed", "keys": ["other"]}).status_code == 400
    assert api.post(reasons, {"reason": "Closed", "keys": keys[1:]}).status_code == 200
    assert api.post(f"{PLANS}draft/publish/").status_code == 409
    assert api.post(reasons, {"reason": "Museum"}).json() == {"recorded": 1}
    assert api.post(f"{PLANS}draft/publish/").status_code == 201


def test_ten_sectors_in_a_cell_are_an_obstacle_and_nothing_is_assigned(api):
    for number in range(8):
        Sector.objects.create(name=f"Siding {number}").cells.add(Cell.objects.get(ci=2))
    answer = api.post(f"{PLANS}draft/assign/").json()
    assert (answer["changed"], len(answer["obstacle"]["sectors"])) == ([], 10)
    assert Sector.objects.filter(identity=None).count() == 8


def test_a_schedule_is_listed_and_can_be_cancelled_once(api):
    api.post(f"{PLANS}draft/publish/", {"at": timezone.now() + timedelta(hours=1)})
    assert states(api)[1] == (1, "scheduled")
    assert api.post(f"{PLANS}1/cancel/").json()["state"] == "cancelled"
    assert api.post(f"{PLANS}1/cancel/").status_code == 409


def test_pages_of_plans_hold_each_once(api):
    publish(1), publish(3)
    url, pages = f"{PLANS}?page_size=1", []
    while url:
        answer = api.get(url).json()
        url = answer["next"]
        pages.append([plan["id"] for plan in answer["results"]])
    assert pages == [["draft"], [2], [1]]


def test_the_difference_lists_sectors_and_the_cells_whose_broadcast_changes(api):
    publish(1)
    Sector.objects.filter(name="Branch").delete()
    Sector.objects.filter(name="Main").update(name="Up")
    Sector.objects.create(name="Yard", identity=2).cells.add(Cell.objects.get(ci=2))
    answer = api.get(f"{PLANS}difference/?from=1&to=draft").json()
    names = {kind: [s["name"] for s in rows] for kind, rows in answer["sectors"].items()}
    assert names == {"added": ["Yard"], "removed": ["Branch"], "changed": ["Up"]}
    assert [(c["cell"], c["before"], c["after"]) for c in answer["cells"]] == [("1-3", [2], None)]


def test_rows_deleted_and_imported_again_change_no_sector_and_no_broadcast(api):
    publish(1)
    Sector.objects.all().delete(), Cell.objects.all().delete()
    two_sectors()
    answer = api.get(f"{PLANS}difference/").json()
    assert not any([*answer["sectors"].values(), answer["cells"]])


def test_restoring_brings_back_deleted_and_renamed_sectors(api):
    plan = publish(1).plan
    history.delete(Sector.objects.get(name="Branch"), "planner")
    Sector.objects.update(name="Branch")
    Sector.objects.create(name="Main")
    answer = api.post(f"{PLANS}draft/restore/", {"plan": 1}).json()
    assert answer == {"changed": 3, "missing_cells": []}
    assert draft.digest_of(draft.load()) == plan.digest
    Cell.objects.filter(ci=3).delete()
    assert api.post(f"{PLANS}draft/restore/", {"plan": 1}).json()["missing_cells"] == ["1-3"]


def test_bad_requests_are_refused_and_publish_nothing(api, api_as):
    for query in ("?at=noon", "?cursor=x", "difference/?from=7", f"difference/?to={10**30}"):
        assert api.get(PLANS + query).status_code == 400
    for body in ([], {"at": "soon"}, {"time": "2030-01-01T00:00Z"}, {"note": "\0"}):
        assert api.post(f"{PLANS}draft/publish/", body).status_code == 400
    assert api.post(f"{PLANS}rollback/").status_code == 409
    assert api_as("analyst").post(f"{PLANS}draft/publish/").status_code == 403
    assert not Plan.objects.exists()


def test_the_command_asks_for_a_reason_and_is_harmless_when_repeated(api, capsys):
    lonely_track()
    with pytest.raises(CommandError, match="--reason"):
        call_command("publish_plan")
    assert "warning: Track covered by no cell" in capsys.readouterr().out
    with pytest.raises(CommandError, match="--at"):
        call_command("publish_plan", at="01/02/2027")
    call_command("publish_plan", reason="Closed line")
    call_command("publish_plan")
    assert "Nothing has changed" in capsys.readouterr().out
    assert in_force.plan_at() == Plan.objects.get()
