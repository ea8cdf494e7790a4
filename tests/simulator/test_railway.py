from collections import Counter

import pytest

from acknowledgement_centre.simulator import railway
from numbering.areas import store
from numbering.areas.spec import Directory
from numbering.international.check import check_plan
from sectors.plan.models import Cell


def described(content):
    """Without ids, which the database chooses."""
    label = {key: cell.label for key, cell in content.cells.items()}
    return (
        [cell[1:] for cell in content.cells.values()],
        [track[1:] for track in content.tracks.values()],
        [(*b[1:-1], content.tracks[b.track].ref) for b in content.balises.values()],
        [(*s[1:-1], [label[cell] for cell in s.cells]) for s in content.sectors.values()],
        sorted((*a[1:-1], [label[cell] for cell in a.cells]) for a in content.areas.values()),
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
