import pytest
from pyproj import Geod
from shapely.geometry import shape

from acknowledgement_centre.simulator import railway

URL = "/api/v1/who-would-stop/"


def on_the_main_line_beside_the_freight_line():
    spot = railway.routes()["Zandwolde – Tannenbrück"].at(38_500)
    return {"lat": spot.lat, "lon": spot.lon}


def test_a_call_on_the_demos_main_line_spares_the_freight_line(api_as):
    railway.install(railway.demo())
    answer = api_as("dispatcher").get(URL, on_the_main_line_beside_the_freight_line()).json()
    outcome = answer["outcomes"][0]
    assert (answer["plan"], answer["track"]["ref"], answer["distance"]) == (None, "MAIN-4", 0)
    assert (outcome["area"]["name"], outcome["sector"]["name"]) == ("Brinkerloo", "Brinkerloo")
    assert answer["serving_cells"][0] in outcome["cells"]
    assert "estimated" in [note["code"] for note in answer["notes"]]
    spared = [f for f in outcome["geojson"]["features"] if f["properties"]["kind"] == "spared"]
    assert "FREIGHT-3" in [feature["properties"]["track"] for feature in spared]
    metres = sum(Geod(ellps="WGS84").geometry_length(shape(f["geometry"])) for f in spared)
    assert outcome["spared_km"] == pytest.approx(metres / 1000, abs=0.01)
    assert outcome["plain_rec_km"] == pytest.approx(outcome["stop_km"] + metres / 1000, abs=0.01)


def test_a_bad_question_is_refused_with_its_cause(api_as):
    api, good = api_as("planner"), {"lat": 52, "lon": 6}
    for name, value in [("lat", 91), ("lat", "nan"), ("lon", ""), ("plan", "x"), ("group", 200)]:
        refused = api.get(URL, good | {name: value})
        assert (refused.status_code, list(refused.json())) == (400, [name])
    for number in (7, 10**30):
        assert api.get(URL, good | {"plan": number}).status_code == 404
    refused = api.get(URL, good)
    assert refused.status_code == 400
    assert "no tracks" in refused.json()["detail"]
    assert api_as("gateway").get(URL, good).status_code == 403
