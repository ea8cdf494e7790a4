from datetime import date

import pytest

from sectors.trains.timetable import runs
from sectors.trains.wire.gtfs_schedule import MalformedTimetable, read
from tests.sectors.plan.checks.plans import degrees, metres
from tests.sectors.trains.timetable.feeds import files

TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"


def test_the_day_is_the_first_with_the_most_trains_and_buses_are_left_out():
    day = read(files())
    assert (day.day, day.not_rail) == (date(2026, 3, 2), 1)
    assert [trip.number for trip in day.trips] == ["40137/40136", "502", "999"]


def test_a_date_of_exception_overrides_the_week():
    feed = files(calendar_dates=["service_id,date,exception_type", "weekdays,20260304,2"])
    assert len(read(feed, date(2026, 3, 4)).trips) == 2


def test_the_train_of_the_day_before_still_runs_after_midnight():
    found = runs.moments(*runs.lay_out(read(files())), 60)
    (first,) = (found.tick == 0).nonzero()[0]
    assert metres((found.lat[first], found.lon[first]))[0] == pytest.approx(5000, abs=60)
    assert found.tick.max() == 24 * 60 - 1


def test_a_frequency_repeats_its_trip():
    rows = ["trip_id,start_time,end_time,headway_secs", "b,06:00:00,07:00:00,1800"]
    repeats = [trip for trip in read(files(frequencies=rows)).trips if trip.number == "502"]
    assert [trip.halts[0].departure for trip in repeats] == [6 * 3600, 6.5 * 3600]


def test_halts_keep_their_order_on_a_shape_that_turns_back():
    points = [(0, 0), (10_000, 0), (0, 30)]
    feed = files(
        shapes=["shape_id,shape_pt_lon,shape_pt_lat,shape_pt_sequence"]
        + [f"s,{degrees(*xy)[0]},{degrees(*xy)[1]},{n}" for n, xy in enumerate(points)],
        trips=["service_id,trip_id,shape_id", "daily,a,s"],
        stop_times=[TIMES, "a,8:00:00,,West,1", "a,,8:10:00,East,2", "a,8:20:00,,West,3"],
    )
    _, (run,) = runs.lay_out(read(feed))
    assert run.metres == pytest.approx([0, 10_000, 20_000], abs=120)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"stops": []}, "it has no stops.txt"),
        ({"calendar": []}, "needs calendar.txt"),
        ({"trips": ["trip_id", "a"]}, "trips.txt needs the column service_id"),
        ({"stop_times": [TIMES, "a,soon,,West,1"]}, "stop_times.txt, row 2: “soon” is not a time"),
        ({"stop_times": [TIMES, "a,8:00:00,,Mars,1"]}, "no place for the stop “Mars”"),
        ({"stops": ["stop_id,stop_lat,stop_lon", "West,nan,5"]}, "not a latitude"),
        ({"stop_times": [TIMES]}, "No train runs on 2026-03-02. The timetable covers 2026-03-01"),
    ],
)
def test_a_fault_is_named(changed, words):
    with pytest.raises(MalformedTimetable, match=words):
        read(files(**changed))
