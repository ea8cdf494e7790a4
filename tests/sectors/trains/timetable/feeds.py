"""A small GTFS feed: two lines 1 km apart, each 10 km long, with a train on each at 8:00."""

import io
import zipfile

from tests.sectors.plan.checks.plans import degrees

_STOPS = {"West": (0, 0), "East": (10_000, 0), "Upper W": (0, 1000), "Upper E": (10_000, 1000)}
_WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"


def files(**changed):
    stops = [f"{n},{n},{degrees(*xy)[0]},{degrees(*xy)[1]}" for n, xy in _STOPS.items()]
    tables = {
        "stops": ["stop_id,stop_name,stop_lon,stop_lat", *stops],
        "routes": ["route_id,route_type", "rail,2", "bus,3"],
        "calendar": [
            f"service_id,{_WEEK},start_date,end_date",
            "daily,1,1,1,1,1,1,1,20260301,20260331",
            "weekdays,1,1,1,1,1,0,0,20260301,20260331",
        ],
        "trips": [
            "route_id,service_id,trip_id,trip_short_name",
            "rail,daily,a,40137/40136",
            "rail,weekdays,b,502",
            "rail,daily,night,999",
            "bus,daily,bus,",
        ],
        "stop_times": [
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
            "a,08:10:00,08:10:00,East,10",
            "a,8:00:00,8:00:00,West,2",
            "b,08:00:00,08:00:00,Upper W,1",
            "b,08:10:00,08:10:00,Upper E,2",
            "night,23:55:00,23:55:00,West,1",
            "night,24:05:00,24:05:00,East,2",
        ],
    }
    tables |= changed
    return {f"{name}.txt": "\n".join(rows).encode() for name, rows in tables.items() if rows}


def zipped(**changed):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in files(**changed).items():
            archive.writestr(f"feed/{name}", data)
    return packed.getvalue()
