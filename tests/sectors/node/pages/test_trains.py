from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from sectors.node.models import Radio, Registration

WORLD = "south=-90&north=90&west=-180&east=180"


def test_the_list_gives_a_train_its_name_sectors_and_doubts(register, read):
    register("8101", 555, ci=2, state="unconfirmed")
    page = read("/trains/")
    for words in ("Train 555", "MSISDN 8101", "1 Main", "2 Branch", "Ambiguous", "Unconfirmed"):
        assert words in page


def test_a_failed_update_does_not_count_as_told(register, read, api_as):
    register("8101", 555, ci=1)
    register("8101", 555, ci=3, state="failed")
    assert "2 Branch Last told: 1" in read("/trains/?show=troubled")
    radio = api_as("planner").get("/api/v1/radios/8101/").json()
    assert (radio["sectors"], radio["told"]) == ("200000000", "100000000")
    failed = api_as("analyst").get("/api/v1/ussd/updates/?state=failed").json()["results"]
    assert failed == [radio["last_update"]]


@pytest.mark.parametrize("text", ["555", "Train 555", "+81 01"])
def test_a_train_is_found_by_its_number_or_msisdn(register, api_as, text):
    register("8101", 555, ci=1)
    register("8202", 777, ci=1)
    found = api_as("dispatcher").get("/api/v1/radios/", {"q": text}).json()["results"]
    assert [radio["numbers"] for radio in found] == [["03120055501"]]


def test_a_radio_without_erec_is_listed_too(register, read):
    register("8101", 555, ci=1, erec=False)
    assert "Not registered for eREC" in read("/trains/?q=555")


def test_an_old_position_is_stale_in_the_list_and_on_the_map(register, read, client_as):
    register("8101", 555, ci=1)
    assert "No train matches" in read("/trains/?show=stale")
    Radio.objects.update(located_at=timezone.now() - timedelta(minutes=6))
    assert "ago Stale" in read("/trains/?show=stale")
    places = client_as("planner").get(f"/trains/map/places/?{WORLD}").json()["places"]
    assert places == [["8101", 52, 5.02, "1", "rs"]]


def test_more_trains_need_no_more_queries(register, read):
    counts = []
    for batch in ([1], range(2, 8)):
        for train in batch:
            register(f"810{train}", train, ci=1)
        read("/trains/")
        with CaptureQueriesContext(connection) as queries:
            read("/trains/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_history_has_each_string_beside_its_meaning(register, read):
    answer = register("8101", 555, ci=1)
    register("8202", 555, ci=1)
    page = read("/trains/8101/")
    for words in ("**214*03120055501***EREC0001,0001", answer, "##214*EREC100000000", "Registers"):
        assert words in page
    assert "Refused Radio 8101 holds 03120055501" in read("/trains/8202/")
    assert "by cell 1 Main" in read("/trains/8101/?show=positions")
    assert "No messages" in read("/trains/999/")


def test_only_a_planner_deregisters_and_only_after_confirming(register, read, client_as):
    register("8101", 555, ci=1)
    path = f"/trains/registrations/{Registration.objects.get().pk}/deregister/"
    planner, reason = client_as("planner"), {"reason": "Radio replaced"}
    assert client_as("dispatcher").post(path, reason).status_code == 403
    assert planner.get(path, reason).status_code == planner.post(path).status_code == 200
    assert Registration.objects.get().open
    assert planner.post(path, reason).status_code == 302
    assert "Removed by planner: Radio replaced" in read("/trains/8101/?show=registrations")

    register("8202", 555, ci=1)
    assert planner.post(path, reason).status_code == 409
    assert Registration.objects.get(open=True).msisdn == "8202"


def test_a_planner_sees_no_confirmations(client_as):
    planner = client_as("planner")
    assert "by-radio" not in planner.get("/trains/8101/?show=confirmations").text
    assert planner.get("/calls/by-radio/8101/").status_code == 403


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/trains/?q=%25&show=x", 200),
        ("/trains/1/?show=x&page=x", 200),
        ("/trains/map/", 200),
        ("/trains/map/places/?south=nan", 400),
        ("/api/v1/radios/?q=%00", 400),
        ("/api/v1/ussd/updates/?state=x", 400),
    ],
)
def test_an_odd_query_is_no_server_error(client_as, path, status):
    assert client_as("planner").get(path).status_code == status
