import pytest
from django.core.management import call_command
from django.urls import reverse

from numbering.history import Conflict
from numbering.models import Change
from sectors.plan.drafting import draft
from sectors.plan.files import editions
from sectors.plan.models import Balise, Cell, Track

LINE = '"LINESTRING (5 52, 5.1 52)"'
NEW_CELLS = "lac,ci,name\n1,1,Renamed\n1,3,New\n"


@pytest.fixture
def edition(imported):
    imported("cells", "lac,ci,bsc,network\n1,1,B,\n1,2,B,\n9,9,,262-10\n")
    imported("sectors", "name,identity,cells\nA,1,1-1 1-2\n")
    imported("tracks", f"ref,wkt\nold,{LINE}\n")
    imported("balises", "ref,lat,lon,track\nB1,52,5,old\n")
    return draft.load().to_json()


def test_a_new_edition_deletes_what_it_does_not_list_in_its_networks(edition, load):
    result = load("cells", NEW_CELLS, replace=True)
    assert result.summary == "Imported: 1 added, 1 changed, 1 deleted, 0 unchanged."
    assert "Sectors that lose a deleted cell: 1." in result.preview.notes
    assert [str(cell) for cell in Cell.objects.all()] == ["1-1", "1-3", "9-9"]
    assert Change.objects.filter(key="1-2", after__isnull=True).count() == 1


def test_an_empty_file_replaces_nothing(edition, refusal):
    assert "lists nothing" in refusal("cells", "lac,ci\n", replace=True)


def test_undoing_restores_rows_with_their_ids_and_links(edition, imported, api_as):
    imported("cells", NEW_CELLS, replace=True)
    imported("tracks", f"ref,wkt\nnew,{LINE}\n", replace=True)
    imported("tracks", f"ref,wkt\nnew,{LINE}\n")  # it changes nothing, so it is not the latest
    assert (Track.objects.get().ref, Balise.objects.get().track) == ("new", None)
    call_command("undo_import", "cells")
    assert api_as("dispatcher").post("/api/v1/tracks/import/undo/").status_code == 403
    assert api_as("planner").post("/api/v1/tracks/import/undo/").status_code == 200
    assert draft.load().to_json() == edition
    assert api_as("planner").post("/api/v1/tracks/import/undo/").status_code == 409


def test_undoing_never_loses_later_work(edition):
    with pytest.raises(Conflict, match="sector “A” uses a cell"):
        editions.undo("cells", "planner")
    Balise.objects.update(name="Edited")
    with pytest.raises(Conflict, match="balise “B1” was changed"):
        editions.undo("balises", "planner")


def test_the_page_undoes_only_the_import_that_it_showed(edition, client_as):
    client = client_as("planner")
    undo = client.get(reverse("plan:import", args=["balises"])).context["undo"]
    assert "again since" in client.post(undo["url"], {"at": "2020-01-01"}, follow=True).text
    assert "1 deleted" in client.post(undo["url"], {"at": undo["at"].isoformat()}, follow=True).text
