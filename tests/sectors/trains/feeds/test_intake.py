import gzip
import json
from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from sectors.node.models import Fix, Radio, Registration, Update
from sectors.node.positions import tracking
from sectors.trains.models import Location
from tests.sectors.node.positions.ground import at, parallel_lines
from tests.sectors.trains.feeds.documents import activity, gtfs, running, siri, taf, vehicle

URL = "/api/v1/positions/"
NORTH, NOWHERE = at(1000, 300), {"lat": 0, "lon": 0}


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def fixes(*fields):
    return list(Fix.objects.order_by("id").values_list(*fields))


@pytest.fixture
def post(api_as):
    client = api_as("gateway")

    def send(body, query="", kind="application/octet-stream"):
        options = {"content_type": kind} if isinstance(body, bytes) else {}
        return client.post(URL + query, body, **options)

    return send


def test_a_number_has_a_row_for_each_radio_or_one_for_none(post):
    for msisdn, number in [("1", "03120055501"), ("2", "03120055502")]:
        Registration.objects.create(msisdn=msisdn, number=number, since=ago(9))
    names = [{"train_number": "00555"}, {"train_number": "1a23"}, {"functional_number": "0312"}]
    answers = post([name | NORTH for name in names]).json()
    assert [answer["outcome"] for answer in answers] == ["accepted", "unknown", "unknown"]
    assert fixes("msisdn", "train_number", "functional_number") == [
        ("1", "555", ""),
        ("2", "555", ""),
        ("", "1A23", ""),
        ("", "", "0312"),
    ]
    assert Radio.objects.count() == 2


@pytest.mark.parametrize("name", ["msisdn", "train_number", "functional_number"])
def test_only_an_exact_repeat_is_dropped(post, name):
    first = {name: "555", "at": ago(20), **NORTH}
    batch = [first, first, first | {"at": ago(10)}, first | at(9, 9), first | {name: "556"}]
    post(batch), post(batch)
    assert Fix.objects.count() == 4


def test_zero_zero_is_stored_and_moves_nothing(post, radio):
    post({"msisdn": radio, **NORTH})
    assert post({"msisdn": radio, **NOWHERE}).json()["outcome"] == "no_place"
    tracking.reported(radio, "request", **NOWHERE)
    assert [row.sectors for row in (Radio.objects.get(), *Update.objects.all())] == [
        "100000000"
    ] * 3
    assert post({"msisdn": radio, "track": "South", **NOWHERE}).json()["sectors"] == "200000000"
    assert (Radio.objects.get().lat, Fix.objects.filter(**NOWHERE).count()) == (None, 3)


def test_a_late_report_means_what_it_meant_in_the_plan_of_its_time(post, put_in_force):
    old = parallel_lines()
    new = replace(old, sectors=old.sectors | {1: old.sectors[1]._replace(identity=7)})
    put_in_force(old, ago(300)), put_in_force(new, ago(200)), put_in_force(old, ago(100))
    answers = post([{"msisdn": "1", "at": ago(age), **NORTH} for age in (350, 250, 150)]).json()
    assert [sectors[0] for (sectors,) in fixes("sectors")] == ["0", "1", "7"]
    assert answers[-1]["sectors"] == Radio.objects.get().sectors == "100000000"


def test_a_sender_may_ask_that_a_malformed_item_costs_only_itself(post):
    answers = post([{"lat": 1}, {"train_number": "5", **NORTH}], "?skip_malformed=true").json()
    assert [answer["outcome"] for answer in answers] == ["refused", "unknown"]
    assert "lon" in answers[0]["faults"] and Fix.objects.count() == 1


@pytest.mark.parametrize(
    "kind", ["application/x-protobuf", "application/json", "application/x-www-form-urlencoded"]
)
def test_a_feed_is_taken_whatever_its_content_type(post, kind):
    own = json.dumps({"train_number": "3", **NORTH}).encode()
    for body in (gtfs(vehicle("1")), gzip.compress(siri(activity("2"))), gzip.compress(own)):
        assert post(body, kind=kind).status_code == 200
    assert fixes("train_number") == [("1",), ("2",), ("3",)]


def test_a_feeds_answer_counts_and_names_what_was_skipped(post):
    ahead = vehicle("3", timestamp=int(ago(-60).timestamp()))
    answer = post(gtfs(vehicle(), vehicle(), vehicle("2", None), ahead)).json()
    assert (answer["stored"], answer["repeated"], answer["skipped"]) == (1, 1, 2)
    assert [one["item"] for one in answer["skipped_items"]] == ["entity 3 “e3”", "entity 4 “e4”"]
    assert post(b"<html/>").status_code == post(b"\0\1").status_code == 400
    assert post(b"hello", kind="text/plain").status_code == 415


def test_a_location_code_is_a_region(post):
    Location.objects.create(country="NL", code=621, lat=52, lon=5, radius=900)
    answer = post(taf(running(), running(code="7"))).json()
    assert fixes("train_number", "lat", "accuracy", "speed") == [("555", 52, 900, None)]
    assert "NL 7 is not known" in answer["skipped_items"][0]["reason"]


def test_the_trains_page_lists_those_that_no_radio_holds(post, client_as):
    Registration.objects.create(msisdn="1", number="03120055501", since=ago(90))
    ages = {"555": 5, "1A23": 5, "777": 86_400}
    post([{"train_number": number, "at": ago(age), **NORTH} for number, age in ages.items()])
    client = client_as("dispatcher")

    def listed(text=""):
        page = client.get("/trains/by-number/", {"q": text}).text
        return [number for number in ages if f"Train {number}" in page]

    assert (listed(), listed("a2"), listed("00777"), listed("77")) == (
        ["1A23"],
        ["1A23"],
        ["777"],
        [],
    )
