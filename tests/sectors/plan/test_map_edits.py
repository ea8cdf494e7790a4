"""Changing several tracks or sectors at once, on one straight line with a mast every 3.4 km."""

import pytest
import shapely

from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Change, Network
from sectors.plan.checks.margins import margins
from sectors.plan.drafting import draft
from sectors.plan.models import Balise, Cell, Sector, Track

ACROSS = {"type": "LineString", "coordinates": [[5.14, 51.99], [5.14, 52.01]]}
LABELS = [f"1-{ci}" for ci in range(7)]


def line(*positions):
    return {"type": "LineString", "coordinates": list(positions)}


def box(west, east, north=52.002):
    return shapely.geometry.mapping(shapely.box(west, 51.998, east, north))


def sector(name, identity, geometry, cells=range(7)):
    row = Sector.objects.create(name=name, identity=identity, geometry=geometry)
    row.cells.set(Cell.objects.filter(ci__in=cells))
    return row


@pytest.fixture
def post(api_as):
    own, client = Network.own(), api_as("planner")
    for ci in range(7):
        Cell.objects.create(network=own, lac=1, ci=ci, lat=52, lon=5 + ci / 20, range=2500)
    Track.objects.create(ref="Main", geometry=line([5.0, 52.0], [5.3, 52.0]))
    store.save([AreaSpec("10001", "All", (SideSpec(own.pk, tuple(LABELS)),))], "planner")
    return lambda path, **body: client.post(f"/api/v1/{path}/", body, format="json")


def test_deleted_tracks_are_logged_and_their_balises_stay(post):
    faulty = Track.objects.create(ref="Dot", geometry=line([5.0, 52.1], [5.0, 52.1]))
    Balise.objects.create(ref="B1", lat=52.1, lon=5, track=faulty)
    assert post("tracks/delete", tracks=[t.pk for t in Track.objects.all()]).data == {"deleted": 2}
    assert Balise.objects.get().track is None
    assert Change.objects.filter(kind="track", after__isnull=True).count() == 2


def test_no_track_changes_if_one_of_them_is_gone(post):
    ids = [Track.objects.get().pk, 10**9]
    assert post("tracks/delete", tracks=ids).status_code == 409
    assert post("tracks/speed", tracks=ids, speed=80).status_code == 409
    assert Track.objects.get().speed is None


def test_a_new_line_speed_is_a_new_version(post):
    ids = [Track.objects.get().pk]
    assert [post("tracks/speed", tracks=ids, speed=80).data["changed"] for _ in "12"] == [1, 0]
    assert Track.objects.values_list("speed", "version").get() == (80, 2)
    assert Change.objects.get(kind="track").after["speed"] == 80


def test_the_first_sector_takes_in_the_others(post):
    west, east = sector("W", 1, box(5, 5.2), range(5)), sector("E", 2, box(5.1, 5.3), range(2, 7))
    assert post("sectors/merge", sectors=[east.pk, east.pk]).status_code == 400
    assert post("sectors/merge", sectors=[east.pk, west.pk], name="W").data == {"id": east.pk}
    whole = Sector.objects.get()
    assert (whole.name, whole.identity, whole.cells.count()) == ("W", 2, 7)
    assert shapely.geometry.shape(whole.geometry).bounds == pytest.approx((5, 51.998, 5.3, 52.002))


@pytest.mark.parametrize("outline", [box(4.99, 5.31), None])
def test_the_halves_of_a_sector_keep_the_warning_distance(post, outline):
    whole = sector("Main", 1, outline)
    assert post("sectors/split", sector=whole.pk, line=ACROSS, dry_run=True).status_code == 200
    assert Sector.objects.count() == 1
    kept, added = post("sectors/split", sector=whole.pk, line=ACROSS).data["halves"]
    assert (kept["id"], added["name"], added["identity"]) == (whole.pk, "Main (2)", None)
    assert max(len(half["cell_ids"]) for half in (kept, added)) < 7
    Sector.objects.filter(pk=added["id"]).update(identity=2)
    assert min(margin.metres for margin in margins(draft.load())) >= 0


def test_a_cut_between_parallel_lines_leaves_no_overlap(post):
    Track.objects.create(ref="Beside", geometry=line([5.0, 52.01], [5.3, 52.01]))
    whole = sector("Both", 1, box(4.99, 5.31, north=52.012))
    halves = post("sectors/split", sector=whole.pk, line=line([5, 52.005], [5.3, 52.005])).data
    one, other = (shapely.geometry.shape(half["geometry"]) for half in halves["halves"])
    assert (one & other).area < one.area / 1000


@pytest.mark.parametrize(
    ("cut", "words"),
    [
        (line([6, 51], [6, 53]), "does not cross"),
        (line([5, 52], [5, 52]), "two different places"),
        (line([5, 51], [5, 53]), "whole sector"),
    ],
)
def test_a_useless_cut_is_refused(post, cut, words):
    answer = post("sectors/split", sector=sector("Main", 1, box(4.99, 5.31)).pk, line=cut)
    assert (answer.status_code, words in str(answer.data)) == (400, True)


def test_a_sector_that_changed_since_it_was_read_is_not_split(post):
    whole = sector("Main", 1, box(4.99, 5.31))
    assert post("sectors/split", sector=whole.pk, line=ACROSS, version=7).status_code == 409


def test_a_faster_line_needs_more_cells_in_an_area(post):
    assert post("map/area-cells", originating_cells=["1-3"]).data["cells"] == ["1-2", "1-4"]
    Track.objects.update(speed=250)  # 4.1 km to stop, which is past the next cell
    far = post("map/area-cells", originating_cells=["1-3"]).data["cells"]
    assert far == ["1-1", "1-2", "1-4", "1-5"]


def test_the_map_shows_where_abutting_sectors_are_too_short(post, api_as):
    sector("W", 1, box(4.99, 5.15))
    sector("E", 2, box(5.15, 5.31))
    stretches = api_as("dispatcher").get("/api/v1/map/margins/").data["stretches"]
    assert {each["cause"] for each in stretches if each["metres"] < 0} == {"sector"}
