import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from acknowledgement_centre.simulator import railway
from sectors.plan import publishing
from sectors.plan.atlas import Atlas
from sectors.plan.models import Sector
from sectors.trains.timetable import runs
from sectors.trains.timetable.stopped import INTERVAL, trains_stopped
from sectors.trains.wire.gtfs_schedule import read
from tests.sectors.plan.checks.plans import area, box, cell, plan, sector, track
from tests.sectors.trains.timetable.feeds import files, zipped

GROUND = [
    track(1, (0, 0), (10_000, 0)),
    track(2, (0, 1000), (10_000, 1000)),
    cell(1, 5000, 500, range=8000),
]
LOWER = sector(1, 1, [1], box(-200, 10_200))
UPPER = sector(2, 2, [1], box(-200, 10_200, 800, 1200))


def at_eight(*rows):
    """What a call by each of the two trains would stop, without and with eREC."""
    moments = runs.moments(*runs.lay_out(read(files())), INTERVAL)
    found, now = trains_stopped(Atlas(plan(*rows)), moments), moments.tick == 8 * 60 + 5
    return found.carried[now].tolist(), found.plain[now].tolist(), found.erec[now].tolist()


def test_a_sector_spares_the_train_on_the_parallel_line():
    assert at_eight(*GROUND, area(1, [1]), LOWER, UPPER) == ([True, True], [1, 1], [0, 0])


def test_a_train_outside_every_sector_joins_every_call_and_calls_everyone():
    assert at_eight(*GROUND, area(1, [1]), LOWER)[2] == [1, 1]


@pytest.mark.parametrize("rows", [[], GROUND, [*GROUND[:2], area(1, [])]])
def test_a_call_needs_a_track_a_cell_and_an_area(rows):
    assert at_eight(*rows)[0] == [False, False]


def test_two_plans_are_compared_on_the_imported_timetable(api_as, client_as, tmp_path):
    api, browser, route = api_as("planner"), client_as("planner"), "/api/v1/timetable/"
    assert api.get(f"{route}trains-stopped/").status_code == 404
    assert "no timetable yet" in browser.get("/trains/stopped/").text
    (tmp_path / "gtfs.zip").write_bytes(zipped())
    call_command("import_timetable", tmp_path / "gtfs.zip", "--day=2026-03-04", "--encoding=cp1250")
    assert api.get(f"{route}stations/").json()["results"][0]["name"] == "East"

    railway.install(plan(*GROUND, area(1, [1]), LOWER, UPPER))
    number = publishing.publish("planner", reason="A test.").publication.plan.pk
    Sector.objects.filter(name="S2").delete()
    answer = api.get(f"{route}trains-stopped/?plan={number}&against=draft").json()
    # Of the day's 33 train-minutes, 22 are shared with one other train.
    assert (answer["calls"], answer["spared_percent"]) == (33, 100)
    assert (answer["without_erec"], answer["with_erec"], answer["against"]) == (0.667, 0, 0.667)
    assert sum(place["calls"] for place in answer["places"]) == 33
    assert "in the draft" in browser.get(f"/trains/stopped/?plan={number}&against=draft").text
    assert api.get(f"{route}trains-stopped/?against=x").status_code == 400


def test_a_file_that_is_no_timetable_is_refused(api_as):
    upload = {"file": SimpleUploadedFile("stops.csv", b"a,b")}
    answer = api_as("planner").post("/api/v1/timetable/import/", upload, format="multipart")
    assert "not a GTFS timetable" in answer.text
