import gzip
import json

import pytest
from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre.web.tiles import tile_source
from numbering.models import Network
from sectors.plan import publishing
from sectors.plan.drafting import review
from sectors.plan.models import Cell, Sector, Track

LINE = {"type": "LineString", "coordinates": [[5, 52], [5.1, 52.00002], [5.05, 52]]}


@pytest.fixture
def sector(db):
    cell = Cell.objects.create(network=Network.own(), lac=1, ci=2, lat=52, lon=5.05, range=5000)
    Track.objects.create(ref="A", geometry=LINE)
    sector = Sector.objects.create(name="West", identity=3)
    sector.cells.add(cell)
    return sector


def test_the_map_gets_lines_as_steps_and_compressed_if_it_can(api_as, sector):
    client = api_as("dispatcher")
    plain = client.get("/api/v1/map/").json()
    assert plain["tracks"][0]["lines"] == [[500_000, 5_200_000, 10_000, 2, -5000, -2]]
    assert plain["cells"][0]["label"] == "1-2"
    packed = client.get("/api/v1/map/", headers={"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(packed.content)) == plain


def test_a_published_plan_is_shown_as_it_was_and_is_never_editable(client_as, sector):
    client = client_as("planner")
    assert client.get("/api/v1/map/?plan=current").json()["sectors"] == []
    review.explain("A test.", "planner")
    publishing.publish("planner")
    Sector.objects.update(identity=4)
    for plan, identity in [("1", 3), ("current", 3), ("draft", 4)]:
        assert client.get(f"/api/v1/map/?plan={plan}").json()["sectors"][0]["identity"] == identity
    assert not client.get("/sectors/?plan=1").context["link"]["editable"]
    link = client.get("/sectors/?from=1&to=draft").context["link"]
    assert link["difference"]["cells"] == [["1-2", (3,), (4,)]]


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/api/v1/map/?plan=7", 404),
        ("/api/v1/map/?plan=latest", 400),
        ("/sectors/?plan=7", 404),
        ("/sectors/?from=x&to=draft", 404),
        ("/sectors/?finding=gone&lat=x&sectors=,", 200),
    ],
)
def test_a_wrong_address_is_answered_plainly(client_as, sector, address, status):
    assert client_as("planner").get(address).status_code == status


def test_only_planners_get_the_drawing_tools(client_as, api_as, sector):
    assert b'data-tool="draw"' in client_as("planner").get("/sectors/").content
    assert b'data-tool="draw"' not in client_as("analyst").get("/sectors/").content
    assert client_as("gateway").get("/sectors/").status_code == 403
    assert api_as("gateway").get("/api/v1/map/").status_code == 403
    assert api_as("analyst").post("/api/v1/map/buffer/", {}).status_code == 403


def test_a_buffer_and_its_suggested_cells_make_a_sector(api_as, sector):
    client = api_as("planner")
    asked = {"tracks": [Track.objects.get().pk], "metres": 50}
    outline = client.post("/api/v1/map/buffer/", asked).json()
    cells = client.post("/api/v1/map/suggested-cells/", outline).json()
    assert client.post("/api/v1/sectors/", {"name": "B"} | outline | cells).json()["cells"] == [
        "1-2"
    ]


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("buffer", {"tracks": [10**9], "metres": 50}, "tracks"),
        ("buffer", {"tracks": [], "metres": 50}, "tracks"),
        ("buffer", {"tracks": [1], "metres": "nan"}, "metres"),
        ("buffer", {"tracks": [1], "metres": 10_001}, "metres"),
        ("suggested-cells", {"geometry": LINE}, "geometry"),
    ],
)
def test_a_refusal_names_its_field(api_as, path, body, field):
    answer = api_as("planner").post(f"/api/v1/map/{path}/", body)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_the_policy_admits_images_from_the_tile_server_alone(client_as, settings):
    settings.AC_TILE_SOURCE = tile_source("https://{s}.tiles.example:8443/{z}/{x}/{y}.png?key=k")
    policy = client_as("planner").get("/sectors/").headers["Content-Security-Policy"]
    assert "img-src 'self' data: https://*.tiles.example:8443;" in policy


@pytest.mark.parametrize(
    "url",
    ["tiles.example/{z}/{x}/{y}", "https://tiles.example/", "https://a.example/{z}/{x}/{y}/{key}"],
)
def test_a_tile_url_that_cannot_work_is_refused_at_the_start(url):
    with pytest.raises(ImproperlyConfigured, match="AC_TILE_URL"):
        tile_source(url)
