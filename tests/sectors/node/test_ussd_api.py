import json

import pytest
from django.utils import timezone

from sectors.node.models import Exchange, Radio, Registration, Subscription

USSD, LIST = "/api/v1/ussd/", "/api/v1/registrations/"
REGISTER = {"msisdn": "+31840001", "text": "**214*03120055501***EREC0001,2BA3,,,,,,,#"}


def test_a_malformed_string_is_answered_and_logged_but_changes_nothing(api_as):
    gateway = api_as("gateway")
    codes = {"": "81", "\0\ud800": "81", "*" * 5000: "81", "01": "81", "**214*0319***#": "41"}
    for text, code in codes.items():
        body = json.dumps({"msisdn": "1", "text": text})
        answer = gateway.post(USSD, body, content_type="application/json")
        assert (answer.status_code, answer.json()) == (200, {"text": code})
    assert Exchange.objects.exclude(fault="").count() == len(codes)
    assert not any(model.objects.exists() for model in (Registration, Subscription, Radio))


def test_a_bad_envelope_is_the_gateways_fault(api_as):
    gateway = api_as("gateway")
    for body in ([], {"msisdn": "1"}, REGISTER | {"msisdn": "1" * 16}, REGISTER | {"text": []}):
        assert gateway.post(USSD, body).status_code == 400
    assert not Exchange.objects.exists()


def test_a_gateway_only_delivers_and_a_dispatcher_only_reads(api_as):
    dispatcher = api_as("dispatcher")
    assert dispatcher.post(USSD, REGISTER).status_code == 403
    assert dispatcher.post(f"{LIST}1/deregister/", {"reason": "x"}).status_code == 403
    assert api_as("gateway").get(LIST).status_code == 403


@pytest.mark.parametrize("query", [{"at": "2030-01-01T00:00"}, {"msisdn": "3a"}, {"number": "x"}])
def test_a_bad_filter_is_named(api_as, query):
    answer = api_as("dispatcher").get(LIST, query)
    assert (answer.status_code, list(answer.json())) == (400, list(query))


def test_a_planner_removes_a_number_with_a_reason_and_history_keeps_it(api_as):
    admin = api_as("admin")
    assert admin.post(USSD, REGISTER).json()["text"].startswith("01 EREC")
    before = timezone.now().isoformat()

    def listed(**query):
        return admin.get(LIST, query).json()["results"]

    (row,) = listed(msisdn="31840001")
    assert (row["number"], row["erec"], row["ending"]) == ("03120055501", True, "")
    assert listed(number="03120055502") == []
    url = f"{LIST}{row['id']}/deregister/"
    assert admin.post(url, {"reason": " "}).status_code == 400
    assert api_as("planner").post(url, {"reason": "Wrong train"}).status_code == 204
    assert admin.post(url, {"reason": "Again"}).status_code == 409
    assert (listed(), len(listed(at=before))) == ([], 1)
    assert listed(history=True)[0]["ending"].endswith(": Wrong train")
