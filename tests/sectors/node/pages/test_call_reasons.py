from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from acknowledgement_centre.calls.models import Call
from sectors.node.models import Subscription, Update
from sectors.plan import publishing
from sectors.plan.models import Sector
from tests.calls.pages.radios import deliver


@pytest.fixture
def call_page(register, api_as, read):
    """Trains 8101 and 8102 are on Main, and 8103 on Branch, when 8101 calls."""
    for msisdn, ci in ("8101", 1), ("8102", 1), ("8103", 3):
        register(msisdn, int(msisdn), ci=ci)
    common = {"t_dur": 0, "t_rel": 0, "pl_call": 5, "cause": 0, "gc_ref": "12345299"}
    common |= {"role": "receiver", "received_at": timezone.now().isoformat()}
    deliver(
        api_as("gateway"),
        common | {"msisdn": "8101", "role": "initiator"},
        common | {"msisdn": "8102", "erec_join": True},
        common | {"msisdn": "8103", "erec_join": False, "erec_sect_id": [2]},
    )
    return lambda: read(f"/calls/{Call.objects.get().pk}/")


def test_the_call_page_says_why_one_joined_and_one_did_not(call_page, read):
    page = call_page()
    assert "eREC sector 1 Main from the list the initiator was last told" in page
    assert "Joined: the call was for sector 1, and it was last told sector 1." in page
    assert "Did not join: the call was for sector 1, and it reported sector 2." in page
    assert "Sectors the radio reported 2 Branch" in page
    assert "Decided not to join" in read("/calls/by-radio/8103/")


def test_later_plans_and_updates_do_not_change_the_reasons(call_page, register):
    before = call_page()
    Sector.objects.filter(name="Main").update(name="Renamed")
    publishing.publish("planner")
    register("8101", 8101, ci=3)
    assert call_page() == before


@pytest.mark.parametrize("timer", ["Tsi", "Tsr"])
def test_a_list_that_had_run_out_explains_nothing(call_page, timer):
    if timer == "Tsi":
        Update.objects.update(sent_at=F("sent_at") - timedelta(seconds=21601))
    else:
        Subscription.objects.update(until=F("since"))
    page = call_page()
    assert "eREC sector Unknown" in page
    assert "no longer valid at the call" in page


@pytest.mark.parametrize(("seconds", "close"), [(3, True), (60, False)])
def test_an_update_within_the_uncertainty_of_the_start_is_not_denied(call_page, seconds, close):
    Update.objects.update(sent_at=Call.objects.get().started_at + timedelta(seconds=seconds))
    page = call_page()
    assert ("sent about when the call began" in page) == close
    assert ("none before this call" in page) != close
    assert "it was last told sector" not in page
