import pytest
import shapely

from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Network
from sectors.plan import publishing
from sectors.plan.models import Cell, Sector

PLACE = "lac,ci,lat,lon"
MASTS = 'Permit,Site,Szer geogr,Dł geogr\nA/1,North,"51N30\'00""",17E00\'\nA/2,South,51N15\',17E\n'
AXES = ["lat=Szer geogr", "lon=Dł geogr"]


def notes(preview):
    return " ".join(preview.notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'{PLACE}\n1,2,"48°07\'30""N",11°15\'E', {"lat": 48.125, "lon": 11.25}),
        (f"{PLACE},azimuth\n1,2,48,11,omni", {"azimuth": None, "coverage": None}),
        (f"{PLACE},range\n1,2,48,11,2750.4", {"range": 2750}),
        ("lac;ci;Range (km)\n1;2;3,5", {"range": 3500}),
        ("lac;ci;range\n1;2;4.250", {"range": 4250}),
        ("CGI\n262-10-7-8", {"network__mcc_mnc": "262-10", "lac": 7, "ci": 8}),
        ("LAC;CI;Standort;Breite;Länge\n1;2;Au;48,5;11,5", {"name": "Au", "lon": 11.5}),
        ("lac,ci,Latitude (WGS84),Longitude (WGS84)\n1,2,48,11", {"lat": 48, "lon": 11}),
        ("LAC;CI;Nom;Azimut\n1;2;Val;75", {"name": "Val", "azimuth": 75}),
    ],
)
def test_a_cell_is_read_as_its_railway_writes_it(imported, text, expected):
    imported("cells", text)
    assert Cell.objects.values(*expected).get() == expected


@pytest.mark.parametrize("rows", ["1,2,48,11,90\n1,2,48,11,270\n", "1,2,48,11,90/270\n"])
def test_a_cell_covers_the_wedge_of_each_antenna(imported, rows):
    imported("cells", f"{PLACE},azimuth\n{rows}")
    ground = shapely.geometry.shape(Cell.objects.get().coverage)
    assert ground.is_valid
    assert list(shapely.contains_xy(ground, [11.04, 10.96, 11], [48, 48, 48.02])) == [1, 1, 0]
    assert imported("cells", f"{PLACE},azimuth\n{rows}").unchanged
    imported("cells", f"{PLACE},azimuth\n1,2,48,11,90\n")
    assert Cell.objects.values_list("azimuth", "coverage").get() == (90, None)


def test_a_repeater_adds_its_own_ground_but_only_within_reach(imported, refusal):
    imported("cells", f"{PLACE},range\n1,2,48,11,3000\n1,2,48.1,11,500\n")
    ground = shapely.geometry.shape(Cell.objects.get().coverage)
    assert list(shapely.contains_xy(ground, 11, [48.02, 48.09, 48.103])) == [1, 0, 1]
    assert "111 km away" in refusal("cells", f"{PLACE}\n1,2,48,11\n1,2,49,11\n")


@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        ("1,3,48,11.1,6,", "look like km"),
        ("1,3,0,0,,", "read as not known: row 4"),
        ("1,3,28,11,,262-10", "outside their network's country. Check their positions: row 4"),
        ("1,3,44,11,,", "from any other cell. Check their positions: row 4."),
    ],
)
def test_an_odd_value_is_remarked_on(imported, rows, remark):
    usual = f"{PLACE},range,network\n1,1,48,11,4000,\n1,2,48.1,11,4000,\n"
    assert remark in notes(imported("cells", usual + rows))


def test_a_sector_may_have_a_row_for_each_cell(imported, refusal):
    imported("cells", "lac,ci\n1,1\n1,2\n")
    imported("sectors", "name,identity,lac,ci\nA,1,1,1\nA,,1,2\n")
    assert Sector.objects.get(identity=1).cells.count() == 2
    assert "differs in: Identity" in refusal("sectors", "name,identity,cells\nA,1,1-1\nA,2,1-2\n")


def test_masts_are_planned_cells_that_cannot_be_published(imported):
    assert "planned cells" in notes(imported("cells", MASTS, column=AXES))
    assert len(imported("cells", MASTS, column=AXES).unchanged) == 2
    with pytest.raises(publishing.Blocked, match="1 error"):
        publishing.publish("planner", reason="Trial")


def test_a_planned_cell_keeps_its_sectors_and_areas_when_it_gets_its_numbers(imported):
    imported("cells", MASTS, column=AXES)
    imported("sectors", "name,identity,cells\nA,1,65534-1 65534-2\n")
    side = SideSpec(Network.own().pk, ("65534-1", "65534-2"), originating_cells=("65534-2",))
    store.save([AreaSpec("12345", "", (side,))], "planner")
    imported("cells", f"{PLACE}\n7,1,51.5003,17\n")
    imported("cells", "lac,ci,name\n7,2,South\n")
    assert [str(cell) for cell in Sector.objects.get().cells.all()] == ["7-1", "7-2"]
    (side,) = store.load()[0].sides
    assert (side.cells, side.originating_cells) == (("7-1", "7-2"), ("7-2",))
    assert not imported("cells", MASTS, column=AXES).added


def test_numbers_under_other_headings_do_not_make_a_mast_list(refusal):
    assert "lac=LAC_dec" in refusal("cells", "LAC_dec,CI_dec,lat,lon\n1,2,48,11\n")
    assert "column ci: This column is needed" in refusal("cells", "lac,lat,lon\n1,48,11\n")
