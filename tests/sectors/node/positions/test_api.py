from datetime import timedelta

import pytest
from django.utils import timezone

from sectors.node.models import Fix, Radio, Registration
from tests.sectors.node.positions.ground import at

URL = "/api/v1/positions/"
NORTH, SOUTH = {"track": "North", **at(1000, 300)}, {"track": "South"}


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


@pytest.fixture
def post(api_as, radio):
    client = api_as("gateway")
    return lambda body: client.post(URL, body)


def test_one_position_is_answered_with_its_sectors(post, radio):
    assert post({"msisdn": f"+{radio}", **NORTH, "speed": 88.6, "balise": None}).json() == {
        "outcome": "accepted",
        "msisdns": [radio],
        "sectors": "100000000",
        "method": "track",
        "why": "",
        "update_queued": True,
    }


def test_a_number_means_those_who_held_it_at_that_moment(post):
    hold = Registration.objects.create
    hold(msisdn="1", number="03120055501", since=ago(500), until=ago(100), open=False)
    hold(msisdn="2", number="03120055501", since=ago(100))
    hold(msisdn="3", number="03120055502", since=ago(100))
    hold(msisdn="4", number="031200555101", since=ago(100))  # train 005551
    hold(msisdn="5", number="04920077701", since=ago(100))
    names = [
        {"train_number": "555", "at": ago(200)},
        {"train_number": "555"},
        {"train_number": "556"},
        {"functional_number": "03120055501"},
        {"train_number": "777"},
    ]
    answers = post([name | NORTH for name in names]).json()
    assert [one.get("msisdns") for one in answers] == [["1"], ["2", "3"], None, ["2"], ["5"]]
    assert answers[2]["outcome"] == "unknown"


def test_a_late_report_is_history_and_one_from_the_future_blocks_nothing(post, radio):
    reports = [(-3600, SOUTH), (10, NORTH), (20, SOUTH)]
    answers = [post({"msisdn": radio, "at": ago(age), **where}).json() for age, where in reports]
    assert [answer["outcome"] for answer in answers] == ["future", "accepted", "stale"]
    assert (Radio.objects.get().track, Fix.objects.count()) == ("North", 2)


def test_a_malformed_item_stops_the_batch_and_is_named(post, radio):
    faults = [
        ("lat", {"lat": "nan", "lon": 5}),
        ("lon", {"lat": 52}),
        ("lon", {"lat": 52, "lon": True}),
        ("ci", {"lac": 1, "ci": 65536}),
        ("at", {**SOUTH, "at": "2026-03-01T14:00"}),
        ("track", {"track": "a\0"}),
        ("track", {}),
        ("msisdn", {**SOUTH, "msisdn": 3184001}),
        ("train_number", {**SOUTH, "train_number": "555"}),
    ]
    answer = post([{"msisdn": radio} | item for _, item in [*faults, ("", NORTH)]] + [7])
    assert answer.status_code == 400
    found = {int(index): list(fields) for index, fields in answer.json()["items"].items()}
    assert found == {n: [field] for n, (field, _) in enumerate(faults)} | {10: ["detail"]}
    assert not Radio.objects.exists()


def test_a_batch_has_a_limit_and_may_be_empty(post):
    assert "at most 10000" in post([{}] * 10_001).json()["detail"]
    assert post([]).json() == []


def test_only_a_gateway_delivers_positions(api_as, db):
    assert api_as("planner").post(URL, {"msisdn": "1", **SOUTH}).status_code == 403
