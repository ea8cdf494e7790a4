from collections import Counter
from functools import partial
from itertools import pairwise

import pytest
from pyproj import Geod

from acknowledgement_centre.simulator import railway
from numbering.areas import store
from numbering.areas.spec import Directory
from numbering.international.check import check_plan
from sectors.plan.checks import check
from sectors.plan.models import Cell


def described(content):
    """Without ids, which the database chooses."""
    label = {key: cell.label for key, cell in content.cells.items()}
    return (
        [cell[1:] for cell in content.cells.values()],
        [track[1:] for track in content.tracks.values()],
        [(*b[1:-1], content.tracks[b.track].ref) for b in content.balises.values()],
        [(*s[1:-1], [label[cell] for cell in s.cells]) for s in content.sectors.values()],
        sorted(
            (*a[1:5], *([label[cell] for cell in cells] for cells in a[5:]))
            for a in content.areas.values()
        ),
    )


@pytest.mark.parametrize("make", [railway.demo, lambda: railway.national(600, 450)])
def test_an_installed_railway_reads_back_the_same_and_its_numbering_is_sound(db, make):
    content = make()
    assert described(railway.install(content)) == described(content)
    assert check_plan(store.load(), Directory.load()) == []
    loads = Counter(Cell.objects.filter(network__ours=True).values_list("controller__name"))
    assert len(loads) == 3
    assert all(name.startswith("Simulated") and cells <= 250 for (name,), cells in loads.items())
    assert not Cell.objects.filter(network__ours=False).exclude(controller=None).exists()


@pytest.mark.parametrize(
    "make", [railway.demo, *(partial(railway.national, 400, 300, seed) for seed in range(3))]
)
def test_a_generated_railway_passes_the_planners_checks(make):
    assert [finding.message for finding in check(make()) if finding.severity != "note"] == []


@pytest.mark.parametrize(("cells", "sectors"), [(10, 4), (41, 30), (777, 100), (200, 400)])
def test_a_national_railway_has_the_size_asked_for_and_follows_its_seed(cells, sectors):
    one, again, other = (railway.national(cells, sectors, seed) for seed in (1, 1, 2))
    assert (len(one.cells), len(one.areas), len(one.sectors)) == (cells, cells, sectors)
    assert one.to_json() == again.to_json() != other.to_json()


def test_a_train_runs_each_route_without_a_jump_and_faces_where_it_goes():
    for route in railway.routes().values():
        spots = [route.at(metres) for metres in range(0, int(route.length), 100)]
        assert list(dict.fromkeys(spot.track for spot in spots)) == route.tracks
        for here, there in pairwise(spots):
            bearing, _, metres = Geod(ellps="WGS84").inv(here.lon, here.lat, there.lon, there.lat)
            assert metres == pytest.approx(100, abs=2)
            assert abs((bearing - here.heading + 180) % 360 - 180) < 15
        assert route.at(-50) == spots[0]
        assert route.at(route.length + 1) == route.at(1e9)
