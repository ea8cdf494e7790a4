import json

import pytest
from django.db import Error, connection, transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rest_framework.test import APIClient

from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Unreadable
from acknowledgement_centre.confirmations.models import Message

pytestmark = pytest.mark.django_db

URL = "/api/v1/confirmations/"
RAW = {
    "msisdn": "31840012345",
    "uui": "00030D2C01003200000005101932249905063021005505F1",
    "received_at": "2025-03-01T13:00:35+01:00",
}
FIELDS = {
    "role": "initiator",
    "t_dur": 300,
    "t_rel": 50,
    "pl_call": 5,
    "cause": 16,
    "gc_ref": "91234299",
    "fnr": "03120055501",
}
DECODED = {"msisdn": RAW["msisdn"], "received_at": RAW["received_at"], **FIELDS}


@pytest.fixture
def post(api_as):
    gateway = api_as("gateway")
    return lambda body: gateway.post(URL, json.dumps(body), content_type="application/json")


@pytest.fixture
def listed(api_as):
    def read(url=URL):
        interpret_pending()
        return api_as("analyst").get(url).json()

    return read


@pytest.mark.parametrize("body", [RAW, DECODED])
def test_raw_and_decoded_fields_give_the_same_confirmation(post, listed, body):
    assert post(body).json() == {"ack": "ACK", "uui": "000200"}
    [found] = listed()["results"]
    times = {"started_at": "2025-03-01T12:00:00Z", "ended_at": "2025-03-01T12:00:30Z"}
    assert found.items() >= (FIELDS | times | {"attempts": 1, "erec_join": None}).items()


@pytest.mark.parametrize("sectors", [[2, 1], "210600000"])
def test_erec_fields_that_come_decoded_are_not_provisional(post, listed, sectors):
    post(DECODED | {"erec_sect_id": sectors, "erec_join": True})
    [found] = listed()["results"]
    assert (found["erec_sect_id"], found["erec_join"]) == ([2, 1], True)
    assert (found["erec_u_meth"], found["erec_provisional"]) == (None, False)


def test_a_batch_is_answered_in_order_and_what_is_unreadable_is_stored_too(post, listed):
    answers = post([RAW, RAW | {"uui": "0003"}, RAW | {"uui": "not hex"}]).json()
    assert [answer["uui"] for answer in answers] == ["000200", "000280", "000280"]
    assert len(listed()["results"]) == 1
    reasons = Unreadable.objects.order_by("pk").values_list("reason", flat=True)
    assert list(reasons) == [answer["reason"] for answer in answers[1:]]


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        (RAW | {"received_at": "2025-03-01T13:00:35"}, "received_at"),
        (RAW | {"msisdn": "driver"}, "msisdn"),
        ({"msisdn": "31"}, "uui"),
        (DECODED | {"gc_ref": 1234299}, "gc_ref"),
        (DECODED | {"t_dur": 2**24}, "t_dur"),
        (DECODED | {"erec_sect_id": 3}, "erec_sect_id"),
    ],
)
def test_a_gateways_mistake_names_item_and_field_and_stores_nothing(post, fault, field):
    response = post([RAW, fault])
    assert response.status_code == 400
    assert {index: list(faults) for index, faults in response.json()["items"].items()} == {
        "1": [field]
    }
    assert not Message.objects.exists()


def test_limits_are_named(post, api_as):
    assert "at most 10000" in post([{}] * 10_001).json()["detail"]
    assert "at most 16384" in post(RAW | {"note": "x" * 20_000}).json()["detail"]
    for depth in (40, 100_000):
        deep = api_as("gateway").generic("POST", URL, "[" * depth + "]" * depth, "application/json")
        assert "nested" in deep.json()["detail"]


@pytest.mark.django_db(transaction=True)
def test_the_answer_is_nack_1_while_the_database_is_away(post, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setitem(connection.settings_dict, "HOST", str(tmp_path))
        connection.close()
        response = post([RAW, RAW])
    assert post(RAW).json()["ack"] == "ACK"
    assert response.status_code == 503
    assert [(a["ack"], a["uui"]) for a in response.json()] == [("NACK-1", "000201")] * 2


def test_only_a_gateway_delivers_and_it_reads_nothing(api_as):
    assert APIClient().post(URL, RAW).status_code == 401
    assert APIClient(headers={"Authorization": "Bearer no"}).get(URL).status_code == 401
    for role in ("dispatcher", "analyst", "planner"):
        assert api_as(role).post(URL, RAW).status_code == 403
    for role in ("gateway", "planner"):
        assert api_as(role).get(URL).status_code == 403
    assert not Message.objects.exists()


def test_lists_are_filtered_and_paged(post, listed):
    post([RAW | {"msisdn": f"+31 84 00{n}"} for n in range(5)] + [DECODED | {"gc_ref": "00001599"}])
    page, seen = {"next": f"{URL}?gc_ref=91234299&page_size=2"}, []
    while page["next"]:
        page = listed(page["next"])
        seen += [found["msisdn"] for found in page["results"]]
    assert seen == [f"318400{n}" for n in (4, 3, 2, 1, 0)]
    assert len(listed(f"{URL}?msisdn=3184003")["results"]) == 1
    [call] = listed("/api/v1/calls/?gc_ref=00001599")["results"]
    assert (call["confirmations"], call["initiator"]["fnr"]) == (1, "03120055501")


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE confirmations_message SET msisdn = '1'",
        "DELETE FROM confirmations_message",
        "TRUNCATE confirmations_message",
    ],
)
def test_the_database_refuses_to_change_evidence(post, sql):
    post(RAW)
    with pytest.raises(Error, match="never changed"), transaction.atomic():
        connection.cursor().execute(sql)


def test_the_openapi_description_is_served_after_login(client, client_as):
    assert client.get("/api/schema/").status_code == 401
    assert "post" in client_as("analyst").get("/api/schema/").json()["paths"][URL]


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters()),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=4,
)
keys = st.sampled_from([*RAW, *FIELDS, "erec_sect_id", "erec_join", "erec_u_meth", "other"])


@settings(suppress_health_check=list(HealthCheck))
@given(st.sampled_from([RAW, DECODED]), st.dictionaries(keys, anything, max_size=2))
def test_any_json_is_stored_or_refused_and_what_is_acknowledged_is_understood(post, body, noise):
    before = Message.objects.count()
    response = post(body | noise)
    assert response.status_code in (200, 400)
    assert Message.objects.count() - before == (response.status_code == 200)
    interpret_pending()
    assert not Unreadable.objects.filter(message__answer="ACK").exists()


def test_an_empty_uui_does_not_cost_the_decoded_fields(post, listed):
    assert post({**DECODED, "uui": ""}).json()["ack"] == "ACK"
    assert [found["fnr"] for found in listed()["results"]] == [FIELDS["fnr"]]


def test_a_byte_order_mark_is_ignored(api_as):
    body = json.dumps(RAW).encode("utf-8-sig")
    assert api_as("gateway").post(URL, body, content_type="application/json").json()["ack"] == "ACK"


def test_an_error_can_quote_half_a_surrogate_pair(post):
    answer = post({**DECODED, "role": "\ud800"})
    assert (answer.status_code, list(answer.json())) == (400, ["role"])


def test_a_post_without_the_last_slash_is_redirected_as_a_post(api_as):
    answer = api_as("gateway").post(URL[:-1], json.dumps(RAW), content_type="application/json")
    assert (answer.status_code, answer["Location"]) == (308, URL)


@pytest.mark.parametrize("url", [URL, "/api/v1/calls/"])
def test_a_cursor_that_is_not_of_this_list_is_refused(listed, url):
    assert listed(f"{url}?cursor=cD1hYmM=") == {"detail": "Invalid cursor"}


def test_a_withheld_msisdn_costs_no_confirmation(post, listed):
    assert post(RAW | {"msisdn": None}).json()["ack"] == "ACK"
    assert listed()["results"][0]["msisdn"] == ""


def test_an_unknown_route_answers_in_json(api_as):
    assert "no such route" in api_as("admin").get("/api/v1/trams/").json()["detail"]
