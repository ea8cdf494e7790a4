import pytest

from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.evidence import access_log
from harness.browser import log_in
from tests.support import wait_for
from tests.support.sealed import tamper

UUI = "00030D2C01003200000005101932249905063021005505F1"
API = [f"/api/v1/evidence/{end}" for end in ("", "seal/", "public-key/", "access-log/")]


def test_reads_by_page_and_by_api_are_logged_and_refusals_are_not(ids, client_as, api_as):
    client_as("planner").get(f"/messages/{ids[0]}/raw/")
    client_as("dispatcher").get(f"/messages/{ids[0]}/raw/")
    client_as("dispatcher").get("/unreadable/")
    analyst = api_as("analyst")
    analyst.get("/api/v1/confirmations/?msisdn=31")
    analyst.get("/api/v1/evidence/seal/")
    logged = analyst.get("/api/v1/evidence/access-log/").json()["results"]
    assert [(entry["actor"], entry["action"], entry["subject"]) for entry in logged] == [
        ("analyst (token)", "export", "seal 3"),
        ("analyst (token)", "read", "the list of confirmations (msisdn=31)"),
        ("dispatcher", "read", "the unreadable messages"),
        ("dispatcher", "read", f"message {ids[0]}"),
    ]


def test_any_text_can_be_logged(db):
    access_log.record("analyst", "search", "\0\ud800" + "x" * 9000)
    assert Access.objects.get().subject.startswith(r"\0\ud800x")


@pytest.mark.parametrize("path", ["/evidence/", "/evidence/seal/", "/evidence/public-key/", *API])
def test_evidence_is_for_analysts(ids, client_as, path):
    assert client_as("dispatcher").get(path).status_code == 403
    assert client_as("analyst").get(path).status_code == 200


def test_a_broken_chain_is_said_in_words(ids, client_as):
    analyst = client_as("analyst")
    assert analyst.get(API[0]).json()["sealed"] == 15
    tamper("UPDATE confirmations_seal SET signature = ''")
    assert "signature does not match" in analyst.get("/evidence/seal/", follow=True).text
    assert analyst.get(API[1]).status_code == 409


def test_a_running_centre_seals_by_itself_and_logs_each_visit_once(centre, page, tmp_path):
    centre.request("/api/v1/confirmations/", {"msisdn": "31840077001", "uui": UUI}, role="gateway")
    find = "SELECT id, call_id FROM calls_confirmation WHERE msisdn = '31840077001'"
    [(message, call)] = wait_for(lambda: centre.sql(find))
    wait_for(lambda: centre.sql("SELECT 1 FROM confirmations_seal WHERE through >= %s", [message]))
    assert (centre.data_dir / "real" / "seal_key.pem").stat().st_mode & 0o777 == 0o600

    log_in(page, centre, "analyst")
    visits = (
        "SELECT id FROM confirmations_access WHERE subject = %s AND actor = 'analyst'",
        [f"call {call}"],
    )
    before = len(centre.sql(*visits))
    for _ in range(2):
        page.goto(f"{centre.url}/calls/{call}/")
        assert page.evaluate("fetch(location.href).then((answer) => answer.status)") == 200
    assert len(centre.sql(*visits)) == before + 2

    page.get_by_role("link", name="Evidence", exact=True).click()
    page.get_by_role("cell", name=f"Call {call}", exact=True).first.wait_for()
    for name in ("Latest seal", "Public key"):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        download.value.save_as(tmp_path / name)
    files = ["--seal", tmp_path / "Latest seal", "--public-key", tmp_path / "Public key"]
    assert "Intact" in centre.run("verify_evidence", *files).stdout
