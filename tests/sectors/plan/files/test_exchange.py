import json

import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from numbering.models import Change
from sectors.plan.models import Balise, Cell, Sector

CLOCKWISE = '"POLYGON ((5 52, 5 52.123456789012, 5.1 52.1, 5 52))"'
FILES = {
    "cells": "lac,ci,name,lat,lon,azimuth,bsc,network,coverage,sends_null_list\n"
    f"1,11,=Zürich,52.09,5.11,120.125,B,,{CLOCKWISE},yes\n1,11,007,,,,,262-10,,\n",
    "tracks": 'ref,speed,wkt\n007,140,"MULTILINESTRING ((5 52, 5.1 52.1), (6 52, 6 53))"\n',
    "sectors": f"name,identity,cells,geometry\nA,1,1-11 262-10-1-11,{CLOCKWISE}\nB,,1-11,\n",
    "balises": "ref,lat,lon,track\nB1,52.05,5.05,007\n",
}


@pytest.fixture
def network(imported):
    for kind, text in FILES.items():
        imported(kind, text)


@pytest.mark.parametrize("format", ["geojson", "csv", "xlsx"])
def test_an_export_imports_back_unchanged(network, api_as, format):
    api, logged = api_as("planner"), Change.objects.count()
    for kind, text in FILES.items():
        file = SimpleUploadedFile(
            "f", api.get(f"/api/v1/{kind}/export/?format={format}").getvalue()
        )
        answer = api.post(f"/api/v1/{kind}/import/", {"file": file}, format="multipart").json()
        assert answer["counts"]["unchanged"] == text.count("\n") - 1, answer
    assert Change.objects.count() == logged


def test_geojson_follows_the_right_hand_rule(network, client_as):
    response = client_as("planner").get(reverse("plan:export", args=["sectors"]))
    first, second = json.loads(response.getvalue())["features"]
    assert shapely.geometry.shape(first["geometry"]).exterior.is_ccw
    assert second["geometry"] is None


def test_the_log_holds_what_the_models_would_write(network, imported):
    imported("sectors", "name,identity\nA,2\n")
    sector = Sector.objects.get(name="A")
    assert (sector.cells.count(), sector.version, bool(sector.geometry)) == (2, 2, True)
    for row in (sector, Balise.objects.get()):
        assert Change.objects.filter(key=str(row)).latest("id").after == row.snapshot()


def test_what_a_row_names_must_exist(network, refusal):
    assert "column cells: There is no cell 1-9" in refusal("sectors", "name,cells\nC,1-9\n")
    assert "no track “X”" in refusal("balises", "ref,track\nB1,X\n")


def test_a_planner_imports_on_the_page_and_a_dispatcher_may_not(client_as, api_as):
    address, planner = reverse("plan:import", args=["cells"]), client_as("planner")
    file = SimpleUploadedFile("cells.csv", FILES["cells"].encode())
    waiting = planner.post(address, {"file": file}).url
    page = planner.get(waiting)
    assert '<option value="262-10">262-10 (1 GSM)' in page.text
    planner.post(waiting, {"fingerprint": page.context["preview"].fingerprint})
    assert Cell.objects.count() == 2
    assert client_as("dispatcher").get(address).status_code == 403
    assert api_as("dispatcher").post("/api/v1/cells/import/").status_code == 403


def test_the_commands_read_what_they_write(network, tmp_path, capsys):
    for kind in FILES:
        call_command(f"export_{kind}", str(tmp_path / "out.geojson"))
        call_command(f"import_{kind}", str(tmp_path / "out.geojson"))
        assert "0 added, 0 changed" in capsys.readouterr().out
