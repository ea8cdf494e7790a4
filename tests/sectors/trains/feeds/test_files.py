import io
import zipfile

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from sectors.node.models import Fix, Radio, Update
from sectors.trains.models import Location
from tests.sectors.trains.feeds.documents import NOON, gtfs, vehicle

RUN = "latitude,longitude,timestamp\n52.1,5.1,2024-03-01T13:00:00\n"
CODES = "country,code,name,lat,lon\nNL,00621,Utrecht,52.0894,5.1101\n,NL7,Unplaced,,\n"


@pytest.fixture
def run(db, tmp_path):
    def command(content, *flags, name="import_positions"):
        file, said = tmp_path / "file", io.StringIO()
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        try:
            call_command(name, str(file), *flags, stdout=said, stderr=said)
        except CommandError as error:
            return f"Failed: {said.getvalue()}{error}"
        return said.getvalue()

    return command


def test_a_table_without_train_or_zone_asks_for_each(run):
    assert "option “train”" in run(RUN, "--zone", "UTC")
    assert "option “zone”" in run(RUN, "--train", "555")
    flags = ("--train", "555", "--zone", "Europe/Brussels")
    assert "1 to add" in run(RUN, *flags, "--dry-run") and not Fix.objects.exists()
    assert "1 added" in run(RUN, *flags)
    assert "0 added, 0 changed, 1 unchanged" in run(RUN, *flags)
    assert Fix.objects.values_list("train_number", "at", "speed").get() == ("555", NOON, None)


def test_a_named_heading_outranks_the_usual_one(run):
    table = "train,Run,lon,lat,at\nx,7.0,52,5,2024-03-01T12:00Z\n"
    assert "no such column" in run(table, "--column", "speed=Tempo")
    assert "The fields are" in run(table, "--column", "tempo=Run")
    run(table, "--column", "train_number=Run", "--column", "lat=lon", "--column", "lon=lat")
    assert Fix.objects.values_list("train_number", "lat", "lon").get() == ("7", 52, 5)


def test_a_bad_row_costs_only_itself(run):
    rows = ["1,52,5", "2,north,5", ",52,5", "4,52,"]
    said = run("train,lat,lon,at\n" + "".join(f"{row},2024-03-01T12:00Z\n" for row in rows))
    assert "1 added" in said and "3 items skipped" in said and "row 3: Column lat" in said
    assert run("train,lat,lon,at\n1,52,5,never\n").startswith("Failed")


def test_history_moves_no_radio_and_sends_no_update(run, radio):
    run(f"msisdn,track,at\n{radio},South,{timezone.now().isoformat()}\n")
    assert Fix.objects.get().sectors == "200000000"
    assert not Update.objects.exists() and not Radio.objects.exists()


def test_a_static_gtfs_gives_the_numbers_of_trips(run, tmp_path):
    static, feed = tmp_path / "gtfs.zip", gtfs(vehicle("unit", trip={"trip_id": "t1"}))
    assert "gtfs.zip cannot be read" in run(feed, "--gtfs", str(static))
    with zipfile.ZipFile(static, "w") as archive:
        archive.writestr("feed/trips.txt", "trip_id,trip_short_name\nt1,555\n")
    run(feed, "--gtfs", str(static))
    run("trip_id,lat,lon,at\nt1,52,6,2024-03-01T12:00Z\n", "--gtfs", str(static))
    assert list(Fix.objects.values_list("train_number", flat=True)) == ["555", "555"]


def test_location_codes_are_added_and_changed_all_or_nothing(run):
    def codes(table, *flags):
        return run(table, *flags, name="import_locations")

    assert "no coordinates: 1" in codes(CODES)
    assert "other values" in codes(CODES + "NL,621,Twice,52,5\n")
    assert "“country”" in codes("code,lat,lon\n621,52.1,5.1\n")
    assert "1 changed" in codes("code,lat,lon,radius\n621,52.1,5.1,300\n", "--country", "nl")
    stored = Location.objects.values_list("country", "code", "name", "radius").get()
    assert stored == ("NL", 621, "Utrecht", 300)


@pytest.mark.parametrize(
    ("kind", "role", "content", "model"),
    [("locations", "planner", CODES.encode(), Location), ("positions", "analyst", None, Fix)],
)
def test_the_page_previews_and_the_api_imports(client_as, api_as, kind, role, content, model):
    def upload():
        return {"file": io.BytesIO(content or gtfs(vehicle()))}

    page = client_as(role).post(f"/trains/import/{kind}/", upload(), follow=True)
    assert "To add" in page.text and not model.objects.exists()
    answer = api_as(role).post(f"/api/v1/{kind}/import/", upload(), format="multipart")
    assert answer.json()["applied"] and model.objects.count() == 1
