from uuid import uuid4

import pytest

from numbering.models import Change
from sectors.broadcast.models import LinkStatus, Notice, Progress
from sectors.plan.models import Bsc
from tests.sectors.broadcast.pages.rows import REFUSED, ago, cell, controller, record

BSCS, BROADCASTS = "/api/v1/bscs/", "/api/v1/broadcasts/"


def test_a_bsc_and_its_link_are_changed_as_one_and_logged(api_as):
    api = api_as("planner")
    made = api.post(BSCS, {"name": "North"}).json()
    assert (made["mode"], made["port"], made["status"]["connected"]) == ("server", 48049, False)
    change = {"mode": "client", "address": "127.0.0.1", "version": made["version"]}
    url = f"{BSCS}{made['id']}/"
    assert api.patch(url, change).json()["address"] == "127.0.0.1"
    assert api.patch(url, change).status_code == 409
    assert api.patch(url, {"port": 1}).status_code == 400
    assert Change.objects.filter(kind="link").latest("id").after["mode"] == "client"


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"name": "north"}, "name"),
        ({"mode": "client"}, "address"),
        ({"address": "127.0.0.2"}, "address"),
        ({"address": "bsc"}, "address"),
        ({"port": 65536}, "port"),
    ],
)
def test_a_refused_bsc_leaves_nothing(api_as, values, field):
    api = api_as("planner")
    api.post(BSCS, {"name": "North", "address": "127.0.0.2"})
    answer = api.post(BSCS, {"name": "South"} | values)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert Bsc.objects.count() == 1


@pytest.mark.parametrize("renewed", [60, -60], ids=["long ago", "before a step back"])
def test_a_link_that_is_no_longer_renewed_is_down_and_vouches_for_no_cell(api_as, renewed):
    cell(controller(), 1)
    cell(controller("South", renewed=renewed), 2)
    api = api_as("analyst")
    assert [row["status"]["connected"] for row in api.get(BSCS).json()["results"]] == [True, False]
    sure, unsure = api.get(BROADCASTS).json()["results"]
    assert (sure["state"], sure["broadcasting"]) == ("confirmed", "120000000")
    assert (unsure["state"], unsure["broadcasting"]) == ("unknown", None)
    assert "South is out of reach" in unsure["cause"]
    summary = api.get(f"{BROADCASTS}summary/").json()
    assert (summary["total"], summary["confirmed"], summary["states"]["unknown"]) == (2, 1, 1)


def test_filters_apply_to_the_moment_asked_for(api_as):
    north = controller()
    failed, _ = cell(north, 1, "failed", fault=REFUSED), cell(north, 2)
    record(failed, 50)
    record(failed, 1, "failed", fault=REFUSED)
    api = api_as("dispatcher")

    def found(**query):
        return [row["ci"] for row in api.get(BROADCASTS, query).json()["results"]]

    assert found(state="confirmed", bsc="north") == found(lac=1, ci=2) == [2]
    assert found(state="confirmed", at=ago(30).isoformat()) == [1]
    assert found(state="unknown", at=ago(30).isoformat()) == [2]
    first = api.get(f"{BROADCASTS}{failed.pk}/history/?page_size=1").json()
    assert first["results"][0]["cause"] == REFUSED
    assert api.get(first["next"]).json()["results"][0]["state"] == "confirmed"
    assert api.get(api.get(BROADCASTS, {"page_size": 1}).json()["next"]).json()["next"] is None


@pytest.mark.parametrize("query", ["at=14:02", "at=2026-03-01T14:02", "state=on", "lac=-1"])
def test_a_bad_filter_is_named(api_as, query):
    answer = api_as("analyst").get(f"{BROADCASTS}?{query}")
    assert (answer.status_code, list(answer.json())) == (400, [query.partition("=")[0]])


def test_only_a_planner_retries_and_an_empty_list_never_means_all(api_as):
    north = controller()
    failed, fine = cell(north, 1, "failed"), cell(north, 2)
    api, url = api_as("planner"), f"{BROADCASTS}retry/"
    assert api_as("dispatcher").post(url, {"all_failed": True}).status_code == 403
    for body in ({}, {"cells": []}, {"cells": [fine.pk + 1]}):
        assert api.post(url, body).status_code == 400
    assert api.post(url, {"cells": [fine.pk]}).json() == {"retried": []}
    assert api.post(url, {"all_failed": True}).json() == {"retried": [failed.pk]}
    assert Notice.objects.get().cells == [[1, 1, None]]


def test_nothing_is_claimed_that_the_worker_has_not_caught_up_with(api_as):
    cell(controller(), 1)
    api, url = api_as("analyst"), f"{BROADCASTS}summary/"
    assert api.get(url).json()["up_to_date"]
    Progress.objects.update(inputs="an earlier plan")
    assert not api.get(url).json()["up_to_date"]
    LinkStatus.objects.update(session=uuid4())
    assert api.get(BROADCASTS).json()["results"][0]["state"] == "unknown"


def test_the_change_log_keeps_the_kind_under_which_bscs_were_always_stored(api_as):
    api_as("planner").post(BSCS, {"name": "North"})
    assert Change.objects.get(kind="controller").subject == "BSC North"
