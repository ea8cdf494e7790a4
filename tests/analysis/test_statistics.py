from datetime import UTC, datetime

import pytest

from acknowledgement_centre.analysis.statistics.figures import Tally
from acknowledgement_centre.calls.models import Assessment, Call
from acknowledgement_centre.confirmations.wire.position import Position
from tests.calls.pages.radios import NOON, deliver, lately, radio

API, PAGE = "/api/v1/statistics/", "/analysis/statistics/"
MARCH = "?since=2025-03-01&until=2025-03-31"


@pytest.fixture
def march(api_as):
    deliver(
        api_as("gateway"),
        radio(1, wait=300),
        radio(2, wait=301),
        radio(3, cause=0x01),
        radio(4, cause=0x02, position=Position(52.001, 5.101)),
        radio(5, cause=0x02, position=Position(52.003, 5.103)),
        radio(4, "01111299", cause=0x02),
        radio(6, "99999299", wait=900, cause=0x02),
    )
    real, test = Call.objects.filter(gc_ref="12345299"), Call.objects.get(gc_ref="99999299")
    missing = [{"msisdn": "9", "name": ""}]
    tally = {"warned": 4, "spared": 3, "in_doubt": [{}, {}], "stayed_out": [{}], "summary": "…"}
    Assessment.objects.create(call_id=real.first().id, at=NOON, missing=missing, **tally)
    Assessment.objects.create(call_id=test.id, at=NOON, spared=5, missing=missing, test=True)


def test_the_figures_leave_out_test_calls_and_keep_untrusted_times_apart(march, api_as):
    found = api_as("analyst").get(API + MARCH).json()
    total = found["total"]
    assert (total["in_time"], total["late"], total["untrusted"]) == (4, 1, 1)
    assert (total["percent"], total["met"], total["spared"]) == (80, False, 3)
    assert found["steps"]["2025-03-03"] == total
    assert {row["area"] for row in found["areas"]} == {"12345", "01111"}
    assert found["test_calls"] == 1
    troubles = {
        r["msisdn"]: (r["silent"], r["lost_radio"], r["lost_power"]) for r in found["radios"]
    }
    assert troubles == {"4": (0, 2, 0), "3": (0, 0, 1), "5": (0, 1, 0), "9": (1, 0, 0)}
    assert found["radios"][0]["msisdn"] == "4"
    (place,) = found["loss_places"]
    assert (place["losses"], round(place["latitude"], 3)) == (2, 52.002)
    assert found["losses_without_position"] == 1


def test_confirmations_that_never_came_stand_beside_the_share_in_time(march, api_as, client_as):
    total = api_as("analyst").get(API + MARCH).json()["total"]
    assert (total["percent"], total["never_came"], total["percent_of_expected"]) == (80, 1, 66.66)
    names = "warned", "no_confirmation", "stayed_out", "cannot_tell", "trains_unknown"
    assert [total[name] for name in names] == [4, 1, 1, 2, 1]
    page = client_as("analyst").get(PAGE + MARCH).text
    assert "with these, 66.66% came in time" in page
    assert "it is not known who was there" in page


def test_a_confirmation_that_may_still_come_in_time_is_not_given_up(api_as):
    deliver(api_as("gateway"), radio(1, at=lately()))
    Assessment.objects.create(call_id=Call.objects.get().id, at=NOON, missing=[{"msisdn": ""}])
    found = api_as("analyst").get(API).json()
    assert (found["total"]["no_confirmation"], found["total"]["never_came"]) == (1, 0)
    assert found["unassessed_calls"] == 1  # its assessment has no tally


def test_a_share_just_short_of_the_requirement_is_not_rounded_up():
    assert Tally(in_time=99, late=1).met
    assert Tally(in_time=98_999, late=1001).percent == 98.99


def test_a_day_is_that_of_the_centres_time_zone(api_as, settings):
    settings.TIME_ZONE = "Europe/Amsterdam"
    deliver(api_as("gateway"), radio(1, at=datetime(2025, 2, 28, 23, 30, tzinfo=UTC)))
    assert api_as("analyst").get(API + MARCH).json()["steps"]["2025-03-01"]["calls"] == 1


@pytest.mark.parametrize("since", ["2025-03-01", "2024-10-02", "2020-02-15"])
def test_the_page_plots_days_weeks_and_months(march, client_as, since):
    page = client_as("analyst").get(f"{PAGE}?since={since}&until=2025-03-31").text
    assert "Below the 99% required" in page
    assert page.count('role="img"') == page.count("<summary>Table") == 4


@pytest.mark.parametrize("query", ["since=soon", "since=2100-01-01", "until=9999-12-31"])
def test_a_bad_period_gets_a_message(api_as, client_as, query):
    answer = api_as("analyst").get(f"{API}?{query}")
    assert (answer.status_code, list(answer.json())) == (400, [query[:5]])
    assert 'class="errors"' in client_as("analyst").get(f"{PAGE}?{query}").text


def test_statistics_are_for_analysts(api_as, client_as):
    assert "No calls in this period" in client_as("analyst").get(PAGE).text
    assert client_as("planner").get(PAGE).status_code == 403
    assert api_as("gateway").get(API).status_code == 403
