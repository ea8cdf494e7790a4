import io
import sqlite3
import zipfile

import numpy as np
import pytest
import shapely
from pyogrio.raw import write

from sectors.plan.models import Track

WEST, EAST = [[7.0, 50.0], [7.1, 50.0]], [[7.1, 50.0], [7.2, 50.1]]
WKT = '"LINESTRING (7 50, 7.1 50)"'


def feature(course, **properties):
    geometry = None if course is None else {"type": "LineString", "coordinates": course}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def tracks():
    return {t.ref: (t.name, t.speed, t.geometry["coordinates"]) for t in Track.objects.all()}


def test_pieces_with_one_reference_are_one_line_unless_their_speeds_differ(imported):
    north = [[7.2, 50.1], [7.2, 50.2]]
    pieces = [(WEST, 100), (north, 60), (EAST, 100)]
    imported("tracks", [feature(course, ref="L1", speed=speed) for course, speed in pieces])
    assert tracks() == {"L1": ("", 100, [WEST, EAST]), "L1 (2)": ("", 60, north)}


def test_a_line_with_no_length_is_left_out_with_a_note(imported):
    courses = [WEST, [], None, WEST[:1], WEST[:1] * 2]
    preview = imported("tracks", [feature(c, ref=str(n)) for n, c in enumerate(courses)])
    assert list(tracks()) == ["0"]
    assert "left out: 4 (feature 2, 3, 4, 5)" in " ".join(preview.notes)


@pytest.mark.parametrize(("text", "speed"), [("75 mph", 121), ("0", None), ("80;120", 120)])
def test_a_speed_is_read_as_maps_write_it(imported, text, speed):
    imported("tracks", f'ref,maxspeed,wkt\nA,"{text}",{WKT}\n')
    assert tracks() == {"A": ("", speed, WEST)}


def test_a_table_may_hold_geojson(imported):
    imported("tracks", f'ref;Geo Shape\nA;"{{""type"": ""LineString"", ""coordinates"": {WEST}}}"')
    assert tracks() == {"A": ("", None, WEST)}


TAGS = {"railway": "rail", "ref": "12", "maxspeed": "80"}
XML_TAGS = "".join(f"<tag k='{k}' v='{v}'/>" for k, v in TAGS.items())
NODES = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in enumerate(WEST)]
WAY = {"type": "way", "id": 5, "nodes": [0, 1], "tags": TAGS}
PLATFORM = WAY | {"id": 6, "tags": {"railway": "platform"}}


@pytest.mark.parametrize(
    "file",
    [
        [feature(WEST, **TAGS, **{"@id": "way/5"}), feature(EAST, **{"@id": "way/6"})],
        {"elements": [WAY, PLATFORM, *NODES]},
        {"elements": [WAY | {"geometry": NODES}]},
        f"<osm><way id='5'><nd ref='-1'/><nd ref='2'/><nd ref='9'/>{XML_TAGS}</way>"
        f"<way id='7' action='delete'><nd ref='-1'/><nd ref='2'/>{XML_TAGS}</way>"
        "<node id='2' lat='50' lon='7.1'/><node id='-1' lat='50' lon='7'/></osm>",
        f"<osm><way id='5'><nd lat='50' lon='7'/><nd lat='50' lon='7.1'/>{XML_TAGS}</way></osm>",
    ],
)
def test_a_railway_of_openstreetmap_is_known_by_its_way(imported, file):
    imported("tracks", file)
    assert tracks() == {"way/5": ("12", 80, WEST)}


def test_an_incomplete_answer_of_overpass_is_refused(refusal):
    assert "out geom" in refusal("tracks", {"elements": [WAY]})
    assert "timed out" in refusal("tracks", {"elements": [WAY, *NODES], "remark": "timed out"})


def railml(begin, end):
    return f"""<railml version="2.3" xmlns="urn:r"><infrastructure><tracks>
      <track id="t" name="Main"><trackTopology>
        <trackEnd pos="7000"><macroscopicNode ocpRef="b"/></trackEnd>
        <trackBegin pos="0">{begin}</trackBegin></trackTopology>
        <trackElements><speedChanges><speedChange vMax="120"/></speedChanges></trackElements>
      </track></tracks><ocp id="b">{end}</ocp></infrastructure></railml>"""


def test_railml_is_placed_by_its_coordinates_or_refused(imported, refusal):
    imported("tracks", railml(*(f'<geoCoord coord="{y} {x}" epsgCode="4326"/>' for x, y in WEST)))
    assert tracks() == {"t": ("Main", 120, WEST)}
    for mark in ("", '<geoCoord coord="-310 655"/>'):
        assert "cannot be placed on a map" in refusal("tracks", railml(mark, mark))


def test_the_shapes_of_a_timetable_are_tracks_if_trains_take_them(imported):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(
            "shapes.txt",
            "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
            "s,50,7.1,10\ns,50,7,9\nbus,51,7,1\nbus,51,8,2\n",
        )
        archive.writestr("trips.txt", "route_id,shape_id\nr,s\nb,bus\n")
        archive.writestr("routes.txt", "route_id,route_type,route_long_name\nr,2,Coast\nb,3,\n")
    imported("tracks", data.getvalue())
    assert tracks() == {"s": ("Coast", None, WEST)}


def test_a_geopackage_gives_its_layer_of_lines(imported, tmp_path):
    line = shapely.LineString([(779236.436, 6446275.841), (790368.385, 6446275.841)])
    for name, shape in (("stations", shapely.Point(0, 0)), ("lines", line)):
        write(
            tmp_path / "map.gpkg",
            np.array([shape.wkb], dtype=object),
            [np.array(["A"], dtype=object), np.array([np.nan])],
            ["code", "speed"],
            layer=name,
            geometry_type=shape.geom_type,
            crs="EPSG:3857",
        )
    imported("tracks", (tmp_path / "map.gpkg").read_bytes(), column="ref=code")
    assert tracks() == {"A": ("", None, WEST)}


def test_a_database_that_is_no_geopackage_is_refused(refusal):
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE lines (name)")
    assert "damaged" in refusal("tracks", database.serialize())
