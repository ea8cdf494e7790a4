import json
import re
import subprocess

import pytest
from prometheus_client.parser import text_string_to_metric_families

from acknowledgement_centre.accounts.roles import Role
from harness.centre import CHECKOUT
from harness.programs import need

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


def test_counters_and_problems_are_there_at_zero(api_as):
    text = api_as("gateway").get("/metrics").text
    assert 'ackcentre_messages_total{answer="NACK-2",transport="sip-udp"} 0.0' in text
    manual = (CHECKOUT / "docs/reference/monitoring.md").read_text()
    table = manual.partition("| Kind |")[2].partition("\n\n")[0]
    exported = set(re.findall(r'ackcentre_problems\{kind="(.+)"', text))
    source = (CHECKOUT / "acknowledgement_centre/health/problems.py").read_text()
    raised = set(re.findall(r'Problem\(\s*"([\w-]+)"', source))
    assert exported == raised == set(re.findall(r"^\| `(.+?)` \|", table, re.MULTILINE))


def test_prometheus_alerts_on_a_first_burst_and_on_a_kind_without_its_own_rule(tmp_path):
    def case(series, values, alert, summary, **labels):
        expected = {"exp_labels": labels, "exp_annotations": {"summary": summary}}
        return {
            "interval": "1m",
            "input_series": [{"series": series, "values": values}],
            "alert_rule_test": [
                {"eval_time": "1m", "alertname": alert, "exp_alerts": []},
                {"eval_time": "4m", "alertname": alert, "exp_alerts": [expected]},
            ],
        }

    cases = [
        case(
            *('ackcentre_messages_total{answer="NACK-2"}', "0 0 40 40 40"),
            "AckcentreMessagesRefused",
            'Messages are being refused as unreadable. See "Unreadable messages".',
            severity="warning",
        ),
        case(
            *('ackcentre_problems{kind="hlr"}', "0 0 1 1 1", "AckcentreNeedsAttention"),
            "The status page shows a problem of the kind hlr.",
            severity="warning",
            kind="hlr",
        ),
        case(
            *('ackcentre_bsc_up{bsc="Utrecht"}', "1 1 0 0 0", "AckcentreBscUnreachable"),
            "The BSC Utrecht is out of reach.",
            severity="critical",
            bsc="Utrecht",
        ),
    ]
    rules = [str(CHECKOUT / "deploy/prometheus/alerts.yml")]
    (tmp_path / "cases.yml").write_text(json.dumps({"rule_files": rules, "tests": cases}))
    command = [need("promtool"), "test", "rules", tmp_path / "cases.yml"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
