import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from acknowledgement_centre.accounts.roles import Role
from harness.centre import CHECKOUT

pytestmark = pytest.mark.django_db


def test_metrics_need_a_token_or_a_login(client, client_as, api_as):
    assert client.get("/metrics").status_code == 401
    assert client_as("dispatcher").get("/metrics").status_code == 200
    assert {api_as(role).get("/metrics").status_code for role in Role.values} == {200}


def test_prometheus_reads_what_was_stored_and_what_is_down(api_as):
    api = api_as("gateway")
    confirmation = {"msisdn": "4918301", "uui": "00020DC20100780000000500193224990500"}
    api.post("/api/v1/confirmations/", [confirmation] * 2)
    text = api.get("/metrics", HTTP_ACCEPT="text/plain;version=0.0.4").content.decode()
    figures = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert figures["ackcentre_messages_total", "ACK", "http"] == 2
    assert figures[("ackcentre_pending_messages",)] == 2
    assert figures["ackcentre_part_up", "database"] == 1
    assert figures["ackcentre_part_up", "interpreter"] == 0


def test_the_alert_rules_and_the_manual_name_only_metrics_that_exist(api_as):
    served = set(re.findall(r"# TYPE (\w+)", api_as("gateway").get("/metrics").text))
    rules, manual = (
        set(re.findall(r"ackcentre_\w+", (CHECKOUT / path).read_text()))
        for path in ("deploy/prometheus/alerts.yml", "docs/reference/monitoring.md")
    )
    assert rules
    assert rules <= served == manual
