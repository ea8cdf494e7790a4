import pytest

from numbering.models import Change, Network
from sectors.plan.models import Bsc, Cell

PLAIN = "lac,ci,name,lat,lon,range,bsc\n1,11,Utrecht,52.09,5.11,4000,BSC 1\n1,12,,52.1,5.2,,bsc 1\n"
MIXED = (
    "GSM,204,8,30,11,0,4.8,52.3,4015,50,1,1350567953,1727274737,0\n"
    "GSM,204,4,30,11,0,4.7,52.5,1000,50,1,1350567953,1727274737,0\n"
    "LTE,204,8,30,26214401,0,4.7,52.5,900000,50,1,1350567953,1727274737,0\n"
)
HEADER = "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,signal\n"


def test_a_plain_table_goes_to_our_network_and_creates_its_bsc(imported):
    assert imported("cells", PLAIN).effects == ["New BSC: BSC 1."]
    assert Bsc.objects.get().cells.filter(network=Network.own()).count() == 2
    assert len(imported("cells", PLAIN).unchanged) == 2


def test_a_change_is_logged_and_leaves_missing_columns_alone(imported):
    imported("cells", PLAIN)
    before = Cell.objects.get(ci=11).snapshot()
    imported("cells", "lac,ci,range\n1,11,900\n")
    cell, change = Cell.objects.get(ci=11), Change.objects.latest("id")
    assert (cell.version, cell.snapshot()) == (2, before | {"range": 900})
    assert (change.key, change.before, change.after) == ("1-11", before, cell.snapshot())


@pytest.mark.parametrize("header", ["", HEADER])
def test_the_user_picks_from_a_mixed_opencellid_file(imported, refusal, header):
    assert "204-04 GSM: 1; 204-08 GSM: 1; 204-08 LTE: 1" in refusal("cells", header + MIXED)
    assert "do not fit" in refusal("cells", header + MIXED, radio="LTE")
    preview = imported("cells", header + MIXED, network="204-8", radio="gsm")
    assert preview.effects == ["New network: 204-08."]
    assert any("not our network" in note for note in preview.notes)
    assert Cell.objects.values_list("lat", "lon", "range").get() == (52.3, 4.8, 4015)
    assert len(imported("cells", header + MIXED, radio="GSM").added) == 1


def test_decimal_commas_and_hexadecimal_identifiers_are_read(imported, refusal):
    text = "lac;ci;lat;lon\n10;2BA3;52,089;5,110\n"
    assert "could be either" in refusal("cells", text)
    imported("cells", text, identifiers="hexadecimal")
    imported("cells", text, identifiers="mixed")
    found = Cell.objects.values_list("lac", "ci", "lat", "lon")
    assert list(found) == [(10, 11171, 52.089, 5.11), (16, 11171, 52.089, 5.11)]


def test_identical_duplicates_collapse_and_conflicting_ones_are_named(imported, refusal):
    assert "row 4: Cell 1-12 is a duplicate of row 3" in refusal("cells", PLAIN + "1,12,,52,5,,\n")
    assert not Cell.objects.exists() and not Bsc.objects.exists()
    assert len(imported("cells", PLAIN + PLAIN.splitlines()[-1]).added) == 2


def test_an_identity_has_sixteen_bits(refusal):
    assert "row 2, column ci: 65536 is above" in refusal("cells", "lac,ci\n1,65536\n")


def test_projected_coordinates_are_never_guessed(imported, refusal):
    text = "lac,ci,x,y\n1,1,155000,463000\n"  # Amersfoort, the origin of the Dutch grid
    assert "“crs”" in refusal("cells", text)
    assert "look like degrees" in refusal("cells", PLAIN, crs="EPSG:28992")
    assert "is unknown" in refusal("cells", text, crs="+proj=merc")
    imported("cells", text, crs="EPSG:28992")
    place = Cell.objects.values_list("lat", "lon").get()
    assert place == pytest.approx((52.155174, 5.387206), abs=2e-5)


def test_a_swapped_file_is_refused_until_the_user_decides(imported, refusal):
    text = "lac,ci,lat,lon\n1,1,5.11,52.09\n"
    assert "look swapped" in refusal("cells", text)
    imported("cells", text, axes="swapped")
    assert Cell.objects.get().lat == 52.09
    imported("cells", text, axes="as-written")
    assert Cell.objects.get().lat == 5.11


def test_a_swap_shows_against_the_country_the_other_rows_and_what_is_stored(imported, refusal):
    head, good, bad = "lac,ci,lat,lon\n", "1,1,28.6,77.2\n1,2,28.7,77.3\n", "1,3,77.2,28.6\n"
    assert "country" in refusal("cells", head + "1,1,21,52.2\n", network="260-35")
    assert "row 4: Latitude 77.2" in refusal("cells", head + good + bad)
    imported("cells", head + good)
    assert "what is stored" in refusal("cells", head + bad)


@pytest.mark.parametrize(
    "place", ["24.7,46.7", "39.9,32.8", "-33.9,151.2", "36.7,3.1", "68.4,17.4"]
)
def test_a_correct_position_anywhere_is_accepted(imported, place):
    imported("cells", PLAIN)
    assert len(imported("cells", f"lac,ci,lat,lon\n9,9,{place}\n").added) == 1
