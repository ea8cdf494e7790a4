import pytest

from numbering.areas import store
from numbering.areas.files.importer import AREAS
from tabular.importing.importer import Source, run

pytestmark = pytest.mark.django_db


def load(text):
    return run(AREAS, AREAS.options({}, Source("f", text.encode())), "planner")


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("area,lac,ci\n04321,7,1\n04321,7,2\n", ("299",)),
        ("area,LAC,Cell ID\n04321,7,1\n04321,7,2\n", ("299",)),
        ("area,LAC,cells\n04321,7,7-1 7-2\n", ("299",)),
        ("Group call reference,cells\n4321200,7-1 7-2\n04321299,7-2 7-1\n", ("200", "299")),
    ],
)
def test_an_area_is_read_from_rows_of_cells_or_from_references(text, groups):
    assert not load(text).preview.refused
    (area,) = store.load()
    assert (area.number, area.group_ids, area.sides[0].cells) == ("04321", groups, ("7-1", "7-2"))


def test_groups_with_different_cells_are_not_made_one_area():
    result = load("group call reference,cells\n04321200,7-1\n04321299,7-2\n")
    assert "different cells" in str(result.preview.refused[0])
