import pytest

from numbering.models import Crossing
from tests.numbering.factories import area, border_area, network, ours

URL = "/api/v1/border-crossings/"


@pytest.fixture
def pair(db):
    nl = ours()
    return nl, network("Germany", borders=[nl])


@pytest.fixture
def add(pair, api_as):
    api = api_as("planner")
    plain = {"name": "Zevenaar", "network_a": pair[0].mcc_mnc, "network_b": pair[1].mcc_mnc}
    plain |= {"line_speed": 180, "overlap_a": 2500, "overlap_b": 2500}
    return lambda **fields: api.post(URL, plain | fields)


def warnings(response):
    return [warning["code"] for warning in response.json()["warnings"]]


def test_each_side_needs_the_longest_service_that_applies(pair, add):
    areas = [border_area("91000", *pair).id]
    assert warnings(add(areas=areas)) == []
    assert warnings(add(name="B", areas=areas, overlap_a=9000, overlap_b=2499)) == [
        "coverage_short"
    ]
    assert warnings(add(name="C", areas=areas, overlap_a=None)) == ["coverage_unknown"]
    assert add(name="D", etcs_mode="etcs").json()["required_overlap"] == 3000
    assert add(name="E", etcs_mode="handover").json()["required_overlap"] == 2500


def test_only_a_train_emergency_area_on_both_sides_counts(pair, add):
    border_area("91000", *pair)
    others = [
        area(),
        border_area("91001", *pair, group_ids=("200",)),
        border_area("91002", *pair, priority=2),
    ]
    found = warnings(add(areas=[other.id for other in others]))
    assert found == ["area_not_shared", "no_emergency_area"]


def test_a_bad_crossing_is_refused_by_field(pair, add):
    assert list(add(network_b=pair[0].mcc_mnc).json()) == ["network_b"]
    assert list(add(line_speed=0).json()) == ["line_speed"]
    assert not Crossing.objects.exists()


def test_trying_a_speed_changes_nothing(add, client_as, api_as):
    client, address = client_as("planner"), f"/numbering/crossings/{add().json()['id']}/"
    assert "10,000 m" in client.get(address, {"line_speed": 300, "safe_connection": 0}).text
    assert "Enter a whole number" in client.get(address, {"line_speed": "fast"}).text
    assert Crossing.objects.get().line_speed == 180
    assert "No shared emergency area" in client.get("/numbering/crossings/").text
    answer = api_as("planner").get("/api/v1/border-coverage/?line_speed=180&voice_margin=true")
    assert [need["metres"] for need in answer.json()["coverage"]] == [3000, 3000, 600]
