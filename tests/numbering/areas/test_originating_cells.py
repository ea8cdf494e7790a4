from numbering.areas import store
from numbering.areas.files import exporter
from numbering.international.sheet import stored_sheet
from numbering.models import Network
from tests.numbering.files.running import imported

URL = "/api/v1/group-call-areas/"
HEADER = "area,cells,originating_cells\n"


def originating():
    return [area.sides[0].originating_cells for area in store.load()]


def test_for_one_group_a_cell_originates_in_one_area(api_as):
    api = api_as("planner")

    def add(number, **more):
        area = {"number": number, "cells": ["1-1", "1-2"], "originating_cells": ["1-1"]}
        return api.post(URL, area | more, format="json")

    assert add("10001").json()["originating_cells"] == ["1-1"]
    assert "go to area 10001" in add("10002").json()["originating_cells"][0]
    assert "not one of" in add("10002", cells=["1-2"]).json()["originating_cells"][0]
    assert add("10002", group_ids=["599"]).status_code == 201
    assert add("10003", originating_cells=[]).status_code == 201


def test_a_file_can_swap_them_but_not_claim_one_twice(db):
    imported(f"{HEADER}10001,1-1 1-2,1-1\n10002,1-1 1-2,1-2\n")
    imported(f"{HEADER}10001,1-1 1-2,1-2\n10002,1-1 1-2,1-1\n")
    imported("area,cells\n10001,1-1 1-2 1-3\n")
    assert originating() == [("1-2",), ("1-1",)]
    [problem] = imported(f"{HEADER}10003,1-1,1-1\n").preview.refused
    assert "cannot also go to area 10003" in problem.message


def test_they_are_in_the_export_the_data_sheet_and_the_pages(client_as):
    imported(f"{HEADER}10001,1-1 1-2,1-2\n")
    [row], [area], own = exporter.rows(), store.load(), Network.own().pk
    assert row[exporter.HEADER.index("originating cells")] == "1-2"
    assert stored_sheet(area.id, own).rows()[-1][:2] == ["Originating cell", "1-2"]
    planner, edit = client_as("planner"), f"/numbering/areas/{area.id}/edit/"
    form = planner.get(edit).context["form"].initial | {"anchor": ""}
    page = planner.post(edit, form | {"originating_cells-own": "1-1"}, follow=True).text
    assert originating() == [("1-1",)]
    assert "Originating cells in" in page
