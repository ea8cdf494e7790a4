"""The check of numbering and draft together, and what an area breaks in the plan in force."""

from io import StringIO

import pytest
from django.core.management import call_command

from numbering.areas import store
from sectors.plan import publishing
from sectors.plan.drafting import review
from sectors.plan.models import Sector
from tests.numbering.factories import area

AREAS = "/api/v1/group-call-areas/"
CELLS = "lac,ci,lat,lon,range\n900,1,52.5,5.47,4000\n900,2,52.5,5.53,4000\n"
SECTOR = "name,identity,cells\nTest line,1,900-1 900-2\n"
GAP = """ref,geometry
W,"LINESTRING (5.45 52.5, 5.49985 52.5)"
E,"LINESTRING (5.50015 52.5, 5.55 52.5)"
"""


@pytest.fixture
def load(db, tmp_path):
    def run(dry_run=False, **files):
        out = StringIO()
        for kind, text in files.items():
            (path := tmp_path / f"{kind}.csv").write_text(text)
            call_command(f"import_{kind}", str(path), dry_run=dry_run, stdout=out)
        return out.getvalue()

    return run


def found():
    return {finding["code"]: finding for finding in review.check("planner").findings}


def test_a_gap_of_twenty_metres_hides_no_warning(load):
    load(cells=CELLS, sectors=SECTOR, tracks=GAP, areas="area,cells\n30001,900-1\n30002,900-2\n")
    findings = found()
    assert {"neighbours-apart", "warning-distance"} <= findings.keys()
    assert "20 m, between tracks “W” and “E”" in findings["bridged-gaps"]["message"]


def test_a_cell_that_serves_track_needs_an_area_and_every_cell_a_bsc(load):
    load(cells=CELLS, sectors=SECTOR, tracks=GAP, areas="area,cells\n30001,900-1\n")
    findings = found()
    assert findings["cell-in-no-area"]["severity"] == "warning"
    assert "cell 900-2" in findings["cell-in-no-area"]["message"]
    assert "cells 900-1 and 900-2" in findings["cell-without-bsc"]["message"]


def test_an_unknown_cell_is_noted_on_import_and_in_the_check(load):
    load(cells=CELLS)
    typo, said = "area,cells\n30003,900-1 900-22\n", "900-22 is not a known cell of our network"
    assert said in load(areas=typo, dry_run=True)
    load(areas=typo)
    assert said in found()["unknown-cell"]["message"]


def test_an_area_that_makes_a_clash_in_the_plan_in_force_says_so(load, client_as, api_as):
    load(
        cells="lac,ci,lat,lon\n910,1,51.6,3.6\n910,2,51.6,4.4\n",
        sectors="name,identity,cells\nWest end,2,910-1\nEast end,2,910-2\n",
    )
    publishing.publish("planner")
    for _ in ("added", "unchanged"):
        said = load(areas="area,cells\n30010,910-1 910-2\n")
        assert "(area-clash). In plan 1, which is in force" in said
        assert "no findings" not in said
    assert "Identity 2 belongs to" in client_as("planner").get("/numbering/plan-check/").text
    [clash] = api_as("planner").get("/api/v1/plan-check/?code=area-clash").json()["results"]
    assert clash["severity"] == "error"
    Sector.objects.filter(name="West end").update(identity=3)
    assert found().keys() & {"area-clash", "clash-in-force"} == {"clash-in-force"}


def test_an_edit_reports_the_warning_distance_that_it_breaks(load, api_as, client_as):
    load(cells=CELLS, sectors=SECTOR, tracks=GAP, areas="area,cells\n30001,900-1 900-2\n")
    publishing.publish("planner")
    api, url = api_as("planner"), f"{AREAS}{store.load()[0].id}/"
    assert "findings" not in api.patch(url, {"name": "Both", "version": 1}, format="json").json()
    saved = api.patch(url, {"cells": ["900-1"], "version": 2}, format="json").json()
    assert [f["code"] for f in saved["findings"]] == ["cell-in-no-area", "warning-distance"]
    deleting = f"/numbering/areas/{saved['id']}/delete/"
    page = client_as("planner").post(deleting, {"version": 3}, follow=True).text
    assert "No area for group 299 takes calls from cell 900-1" in page


def test_a_fault_in_the_numbering_needs_a_reason_and_blocks_no_plan(load):
    load(cells=CELLS, sectors=SECTOR)
    area(priority=3)
    with pytest.raises(publishing.Blocked, match="1 warning without a reason"):
        publishing.publish("planner")
    [warning] = publishing.publish("planner", reason="Known.").review.warnings
    assert "needs priority 0" in warning["message"]
