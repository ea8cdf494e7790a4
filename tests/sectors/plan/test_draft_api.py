import pytest

from numbering import history
from sectors.plan.models import Bsc, Cell, Sector
from tests.numbering import factories

LINE = {"type": "LineString", "coordinates": [[5.0, 52.0], [5.1, 52.0]]}
SQUARE = {"type": "Polygon", "coordinates": [[[5, 52], [5.1, 52], [5.1, 52.1], [5, 52]]]}


@pytest.fixture
def api(api_as):
    return api_as("planner")


def add(api, route, **fields):
    answer = api.post(f"/api/v1/{route}/", fields)
    assert answer.status_code == 201, answer.json()
    return answer.json()


def test_a_cell_is_ours_and_adds_its_bsc_once(api):
    first = add(api, "cells", lac=1, ci=7, lat=52, lon=5, range=3000, bsc="North")
    second = add(api, "cells", lac=1, ci=8, bsc="north")
    assert (first["network"], first["bsc"], second["bsc"]) == ("ours", "North", "North")
    assert Bsc.objects.count() == 1
    found = api.get("/api/v1/cells/?bsc=North&ci=8&network=ours").json()["results"]
    assert found == [second]


@pytest.mark.parametrize(
    ("fields", "place"),
    [({"ci": 7}, "ci"), ({"lat": "nan", "lon": 5}, "lat"), ({"lat": 52}, "lon")],
)
def test_a_refused_cell_names_the_field_and_leaves_no_bsc(api, fields, place):
    add(api, "cells", lac=1, ci=7)
    answer = api.post("/api/v1/cells/", {"lac": 1, "ci": 8, "bsc": "New"} | fields)
    assert (answer.status_code, list(answer.json())) == (400, [place])
    assert not Bsc.objects.exists()


def test_a_sector_names_its_cells_by_label(api):
    factories.network("Germany")
    add(api, "cells", lac=1, ci=7)
    add(api, "cells", lac=2, ci=7, network="262-10")
    sector = add(api, "sectors", name="Yard", geometry=SQUARE, cells=["1-7", "262-10-2-7"])
    assert sector["cells"] == ["1-7", "262-10-2-7"]
    url = f"/api/v1/sectors/{sector['id']}/"
    changed = api.patch(url, {"cells": "1-7", "version": 1}).json()
    assert (changed["cells"], changed["version"]) == (["1-7"], 2)
    assert api.get("/api/v1/sectors/?cell=1-7").json()["results"] == [changed]
    assert api.patch(url, {"identity": 2, "version": 1}).status_code == 409


@pytest.mark.parametrize(
    "fields", [{"cells": ["9-9"]}, {"cells": [1]}, {"geometry": LINE}, {"identity": 0}]
)
def test_a_refused_sector_names_the_field(api, fields):
    answer = api.post("/api/v1/sectors/", {"name": "Yard"} | fields)
    assert (answer.status_code, list(answer.json())) == (400, list(fields))


def test_deleting_a_cell_versions_and_logs_its_sectors(api):
    cell = add(api, "cells", lac=1, ci=7)
    sector = add(api, "sectors", name="Yard", cells=["1-7"])
    assert api.delete(f"/api/v1/cells/{cell['id']}/?version=5").status_code == 409
    assert (Sector.objects.get().version, Cell.objects.count()) == (1, 1)
    assert api.delete(f"/api/v1/cells/{cell['id']}/").status_code == 204
    last = history.changes_of("sector", sector["id"]).first()
    assert (last.before["cells"], last.after["cells"]) == (["1-7"], [])
    assert Sector.objects.get().version == 2


def test_a_track_stays_while_a_balise_lies_on_it(api):
    track = add(api, "tracks", ref="T1", geometry=LINE)
    assert add(api, "balises", ref="B1", lat=52, lon=5, track="T1")["track"] == "T1"
    assert api.delete(f"/api/v1/tracks/{track['id']}/").status_code == 409


def test_only_a_planner_edits_the_draft(api_as):
    assert api_as("analyst").post("/api/v1/cells/", {"lac": 1, "ci": 1}).status_code == 403
