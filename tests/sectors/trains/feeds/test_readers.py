import gzip
from contextlib import suppress
from zoneinfo import ZoneInfo

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage
from hypothesis import given, settings
from hypothesis import strategies as st

from sectors.trains.wire import formats, sightings
from sectors.trains.wire.sightings import Choices, Unreadable
from tests.sectors.trains.feeds.documents import (
    HERE,
    NOON,
    activity,
    gtfs,
    running,
    siri,
    taf,
    vehicle,
)

GNSS = """<GeoLocalisationOnNetwork><GeoLocalisation><GNSS_DynamicPosition><GeographicCoordinates>
    <Latitude>{}</Latitude><Longitude>{}</Longitude></GeographicCoordinates>
    <CurrentSpeed>-12</CurrentSpeed></GNSS_DynamicPosition>
    <LocalisationPrecision>7.5</LocalisationPrecision>
    </GeoLocalisation></GeoLocalisationOnNetwork>"""
SAMPLES = [
    gtfs(vehicle(position=HERE | {"speed": 3, "bearing": 9}, timestamp=10**9), vehicle("7")),
    siri(activity(more="<Velocity>3</Velocity>")),
    taf(running(more=GNSS.format(52, 5)), running()),
]


def read(data, **choices):
    return formats.read(data, Choices(**choices))


def numbers(data, **choices):
    return [seen.train_number for seen in read(data, **choices).sightings]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_content_decides_the_format(pack):
    found = [read(pack(data)) for data in SAMPLES]
    assert [document.format for document in found] == ["GTFS-Realtime", "SIRI-VM", "TAF TSI"]
    assert {(d.sightings[0].train_number, d.sightings[0].lat) for d in found} == {("555", 52)}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_xml_may_have_a_byte_order_mark(encoding):
    assert numbers(siri(activity()).decode().encode(encoding)) == ["555"]


def test_a_speed_that_was_not_sent_is_unknown_and_not_zero():
    places = [HERE, HERE | {"speed": 0, "bearing": 0}, HERE | {"speed": 25}, HERE | {"speed": -1}]
    found = read(gtfs(*(vehicle(position=place) for place in places))).sightings
    assert [seen.speed for seen in found] == [None, 0, 90, None]
    assert [seen.heading for seen in found] == [None, 0, None, None]


def test_a_vehicle_without_a_time_has_that_of_its_feed():
    stamp = int(NOON.timestamp())
    document = read(gtfs(vehicle(), vehicle(timestamp=stamp - 9), vehicle(timestamp=stamp * 1000)))
    assert [(NOON - seen.at).seconds for seen in document.sightings] == [0, 9]
    assert "not a time in seconds" in document.skipped[0].reason


def test_the_number_is_the_chosen_field_or_the_timetables_or_the_vehicles():
    data = gtfs(vehicle("unit 9", trip={"trip_id": "t1"}), vehicle("", trip={"trip_id": "t2"}))
    assert numbers(data) == ["UNIT 9", "T2"]
    assert numbers(data, trips={"t1": "00555"}) == ["555", "T2"]
    assert "out of date" in read(data, trips={"t1": "555"}).notes[0]
    assert numbers(data, trips={"t1": "555"}, train_field="entity.id") == ["E1", "E2"]
    other = siri(activity(more="<TrainNumbers><TrainNumberRef>7</TrainNumberRef></TrainNumbers>"))
    assert numbers(other, siri_field="TrainNumberRef") == ["7"]


def test_a_bad_entity_costs_only_itself():
    bad = [vehicle("1", None), vehicle("2", HERE | {"latitude": float("nan")}), vehicle("a\0")]
    damaged = b"\x12\x03\x0a\x09x"
    last = FeedMessage(entity=[{"id": "z", "vehicle": vehicle()}]).SerializePartialToString()
    document = read(gtfs(*bad) + damaged + last + last[:-3])
    assert [seen.train_number for seen in document.sightings] == ["555"]
    assert str(document.skipped[0]) == "entity 1 “e1”: It has no position."
    assert len(document.skipped) == 5


def test_a_bad_activity_costs_only_itself():
    items = [activity(lat="91"), activity(at="yesterday"), activity(""), activity("1a23")]
    document = read(siri(*items))
    assert [(seen.train_number, seen.at) for seen in document.sightings] == [("1A23", NOON)]
    assert [skipped.item for skipped in document.skipped][1:] == ["activity 2 “555”", "activity 3"]


def test_a_time_without_a_zone_is_never_guessed():
    data, zone = siri(activity(at="2024-03-01T13:00:00")), ZoneInfo("Europe/Oslo")
    assert "no time zone" in read(data).skipped[0].reason
    assert read(data, zone=zone).sightings[0].at == NOON
    assert read(siri(activity(at="2024-10-27T02:30:00")), zone=zone).skipped


def test_a_running_message_gives_its_coordinates_or_else_its_location():
    messages = [running(more=GNSS.format(52, 5)), running(more=GNSS.format(0, 0))]
    document = read(taf(*messages, running(status=3), running(code="x")))
    found = [(seen.lat, seen.accuracy, seen.speed, seen.location) for seen in document.sightings]
    assert found == [(52, 8, 12, None), (None, None, 12, ("NL", 621))]
    assert len(document.skipped) == 2


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (siri("<EstimatedVehicleJourney/>", delivery="EstimatedTimetableDelivery"), "SIRI-ET"),
        (siri("<ErrorCondition><AccessNotAllowedError/></ErrorCondition>"), "AccessNotAllowed"),
        (gtfs() + b"\x12\x05\x0a\x01a\x1a\x00", "no vehicle positions"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><Siri>&b;</Siri>', "DOCTYPE"),
        (b'<?xml version="1.0" encoding="none"?><Siri/>', "encoding"),
        (b"<a>" * 50_000 + b"</a>" * 50_000, "not SIRI"),
        (b"<" * 2_000_001, "tags and attributes"),
        (gtfs() + b"\x12\x00" * (sightings.MOST_ITEMS + 1), "100,000 items"),
        (gzip.compress(bytes(formats.MOST_BYTES + 1), 1), "32 MiB"),
        (gzip.compress(SAMPLES[1])[:-9], "gzip"),
        (b"", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_document_of_no_use_says_why(data, said):
    with pytest.raises(Unreadable, match=said):
        read(data)


@settings(max_examples=600)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.binary(max_size=4)), max_size=4),
)
def test_damage_gives_only_positions_that_can_be_stored(sample, edits):
    data = bytearray(sample)
    for share, length, patch in edits:
        start = int(share * len(data))
        data[start : start + length] = patch
    with suppress(Unreadable):
        document = read(bytes(data))
        assert all(str(skipped).isprintable() for skipped in document.skipped)
        for seen in document.sightings:
            assert seen.train_number.isprintable() and seen.at.tzinfo
            assert seen.location or (abs(seen.lat) <= 90 and abs(seen.lon) <= 180)
