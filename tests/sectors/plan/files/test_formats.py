import gzip
import io
import json
import zipfile

import pyproj
import pytest
import shapefile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sectors.plan.files import limits
from sectors.plan.geometry import LINES, clean_geometry
from sectors.plan.models import Sector, Track

LINE = {"type": "LineString", "coordinates": [[5.3872, 52.15517], [5.4, 52.2]]}
GRID = [[155000, 463000], [156000, 464000]]  # from Amersfoort, the origin of the Dutch grid
FEATURE = {"type": "Feature", "properties": {"name": "Plzeň"}, "geometry": LINE}
COLLECTION = json.dumps({"type": "FeatureCollection", "features": [FEATURE]}, ensure_ascii=False)
KML = """<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>
<Placemark><name>Station</name><Point><coordinates>5,52</coordinates></Point></Placemark>
<Placemark><name>Plzeň</name><LineString><coordinates>5.3872,52.15517,0 5.4, 52.2</coordinates>
</LineString></Placemark></Folder></kml>"""


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def shapefile_parts():
    files = {end: io.BytesIO() for end in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding="cp1250") as writer:
        writer.field("NAME", "C")
        writer.line([GRID])
        writer.record("Plzeň")
    prj = pyproj.CRS("EPSG:28992").to_wkt("WKT1_ESRI").encode()
    parts = {f"a/T.{end}": file.getvalue() for end, file in files.items()}
    return parts | {"a/T.prj": prj, "a/T.cpg": b"1250"}


SHAPEFILE = shapefile_parts()
LEGACY = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
FILES = {
    "geojson": COLLECTION.encode(),
    "bom": COLLECTION.encode("utf-8-sig"),
    "utf16": COLLECTION.encode("utf-16"),
    "gzip": gzip.compress(COLLECTION.encode(), mtime=0),
    "feature": json.dumps(FEATURE).encode(),
    "crs": json.dumps(FEATURE | {"crs": LEGACY, "geometry": LINE | {"coordinates": GRID}}).encode(),
    "kml": KML.encode(),
    "kmz": zipped({"doc.kml": KML, "files/icon.png": b"x"}),
    "layered kmz": zipped({"doc.kml": "<kml><NetworkLink/></kml>", "layers/a.kml": KML}),
    "shapefile": zipped(SHAPEFILE),
    "wkt": "name;WKT\nPlzeň;LINESTRING Z (5.3872 52.15517 1, 5.4 52.2 1)\n".encode(),
}


@pytest.mark.parametrize("format", FILES)
def test_every_format_gives_the_same_track_and_gives_it_once(imported, format):
    imported("tracks", FILES[format])
    assert not imported("tracks", FILES[format]).writes
    track = Track.objects.get()
    assert track.name == "Plzeň"
    assert track.geometry["coordinates"][0] == pytest.approx([5.3872, 52.15517], abs=2e-5)


def test_a_made_up_reference_never_changes(imported):
    imported("tracks", FEATURE)
    assert Track.objects.get().ref == "plzen-a82be08ebf"


def test_a_sector_may_cross_itself(imported):
    imported("sectors", 'name,wkt\nBow,"POLYGON ((5 52, 6 53, 6 52, 5 53, 5 52))"\n')
    assert Sector.objects.get().identity is None


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"a":' + b"[" * 100_000, "nested more than 64"),
        (b"<kml>" + b"<a>" * 100_000, "nested more than 64"),
        (b'<!DOCTYPE k [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (b"<kml><NetworkLink/></kml>", "links to another"),
        (b'wkt\n"' + b"GEOMETRYCOLLECTION(" * 5000 + b'"', "not a point, line or polygon"),
        (zipped({str(n): b"x" for n in range(1001)}), "more than 1,000 parts"),
        (gzip.compress(FILES["gzip"]), "archive within an archive"),
        (zipped({"a.zip": FILES["shapefile"]}), "archive"),
        (zipped({"a.kml": KML, "b.kml": KML}), "several layers"),
        (SHAPEFILE["a/T.shp"], ".dbf is missing"),
        (zipped(SHAPEFILE | {"a/T.prj": b""}), "“crs”"),
        ("// Tracks\n" + COLLECTION, "line 1: This is not valid JSON"),
        (COLLECTION.replace("5.4", "NaN"), "finite"),
    ],
    ids=lambda value: value if len(value) < 32 else "",
)
def test_a_refusal_names_its_cause(refusal, data, cause):
    assert cause in refusal("tracks", data)
    assert not Track.objects.exists()


def test_sizes_are_limited(refusal, monkeypatch):
    monkeypatch.setattr(limits, "NODES", 3)
    assert "too many" in refusal("tracks", COLLECTION) and "too many" in refusal("tracks", KML)
    monkeypatch.setattr("tabular.limits.UNPACKED_BYTES", 100)
    for format in ("gzip", "kmz"):
        assert "unpacks to more" in refusal("tracks", FILES[format])


@settings(max_examples=200, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from(["geojson", "crs", "kml", "kmz", "wkt", *SHAPEFILE]),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 3), st.binary(max_size=3)), max_size=4),
)
def test_a_damaged_file_is_imported_or_refused(load, name, edits):
    data = bytearray((FILES | SHAPEFILE)[name])
    for place, length, new in edits:
        start = place % (len(data) + 1)
        data[start : start + length] = new
    outcome = load("tracks", zipped(SHAPEFILE | {name: data}) if name in SHAPEFILE else bytes(data))
    assert outcome.applied != bool(outcome.preview.refused)
    for write in outcome.preview.payload if outcome.applied else ():
        assert clean_geometry(write.after["geometry"], LINES) == write.after["geometry"]


_KEYS = st.sampled_from(["type", "coordinates", "geometry", "properties", "crs", "name", "id"])
_JSON = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3) | st.sampled_from(LINES),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_KEYS, inner),
    max_leaves=8,
)


@settings(max_examples=100, suppress_health_check=list(HealthCheck))
@given(_KEYS, _JSON, st.sampled_from(["geometry", "properties", None]))
def test_any_json_in_a_feature_is_imported_or_refused(load, key, value, within):
    change = {within: FEATURE[within] | {key: value}} if within else {key: value}
    outcome = load("tracks", FEATURE | change)
    assert outcome.applied != bool(outcome.preview.refused)
