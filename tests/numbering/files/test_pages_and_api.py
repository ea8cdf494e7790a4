import subprocess

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from harness.browser import log_in
from harness.centre import MANAGE
from numbering.models import Area
from tabular.importing.models import MAX_WAITING, Upload
from tabular.importing.tasks import clear_uploads
from tests.numbering import factories as make
from tests.numbering.files.running import imported, upload

PAGE = "/numbering/areas/import/"
API = "/api/v1/group-call-areas/"
TABLE = "area,name,cells\n12345,<b>Utrecht</b>,1-1\n"


def previewed(client):
    address = client.post(PAGE, {"file": upload(TABLE)}).url
    return address, {"fingerprint": client.get(address).context["preview"].fingerprint}


def test_a_confirmation_applies_nothing_if_the_data_changed_since_the_preview(client_as):
    planner = client_as("planner")
    address, confirmation = previewed(planner)
    make.area("12345", "Entered meanwhile")
    answer = planner.post(address, confirmation)
    assert answer.status_code == 409 and Area.objects.get().name == "Entered meanwhile"
    assert "<b>" not in answer.text
    planner.post(address, {"fingerprint": answer.context["preview"].fingerprint})
    assert Area.objects.get().name == "<b>Utrecht</b>"
    assert not Upload.objects.exists()


def test_an_upload_belongs_to_its_uploader_and_expires(client_as):
    planner = client_as("planner")
    address, confirmation = previewed(planner)
    assert client_as("admin").post(address, confirmation).url == PAGE
    Upload.objects.update(expires_at=timezone.now())
    assert planner.post(address, confirmation).url == PAGE
    clear_uploads()
    assert not Area.objects.exists() and not Upload.objects.exists()


def test_waiting_uploads_are_limited(client_as):
    planner = client_as("planner")
    for _ in range(MAX_WAITING + 2):
        planner.post(PAGE, {"file": upload(TABLE)})
    assert Upload.objects.count() == MAX_WAITING


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_template_has_headings_that_the_import_knows(client_as, kind):
    template = client_as("planner").get(PAGE, {"template": kind}).getvalue()
    refused = imported(template, f"template.{kind}", dry_run=True).preview.refused
    assert [problem for problem in refused if problem.column] == []


def test_only_planners_import(client_as, api_as):
    assert client_as("analyst").post(PAGE, {"file": upload(TABLE)}).status_code == 403
    answer = api_as("analyst").post(f"{API}import/", {"file": upload(TABLE)}, "multipart")
    assert answer.status_code == 403
    assert api_as("gateway").get(f"{API}export/").status_code == 403


def test_the_api_tries_imports_refuses_and_exports(api_as, client_as):
    api = api_as("planner")

    def post(table=TABLE, query="", **fields):
        return api.post(f"{API}import/{query}", {"file": upload(table), **fields}, "multipart")

    assert post(dry_run="true").json()["added"][0]["values"]["area"] == "12345"
    assert not post(query="?dry_run=1").json()["applied"]
    assert post(fingerprint="of another preview").status_code == 409
    refusal = post("area,cells\n12345,x\n")
    assert (refusal.status_code, refusal.json()["refused"][0]["row"]) == (400, 2)
    assert post("").status_code == post(encoding="nonsense").status_code == 400
    assert not Area.objects.exists()
    assert post().json()["counts"] == {"added": 1, "changed": 0, "unchanged": 0, "refused": 0}
    assert b"12345" in api.get(f"{API}export/?format=csv").getvalue()
    assert api.get(f"{API}export/?format=pdf").status_code == 400
    export = client_as("planner").get(reverse("numbering:areas-export"), {"format": "xlsx"})
    assert len(imported(export.getvalue(), "areas.xlsx").preview.unchanged) == 1


def test_the_command_prints_accents_in_an_ascii_locale(centre, tmp_path):
    path = tmp_path / "areas.csv"
    path.write_text("area,name\n73302,Zürich\n", encoding="utf-8")
    env = centre.env | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [*MANAGE, "import_areas", path, "--dry-run"]
    assert "Zürich".encode() in subprocess.check_output(command, env=env)


def test_a_planner_corrects_a_file_and_imports_it_in_chromium(page, centre, tmp_path):
    log_in(page, centre, "planner")
    page.goto(centre.url + PAGE)
    path = tmp_path / "areas.csv"
    path.write_text("area,name,cells\n73301,Zwolle,1-x\n")
    page.set_input_files("[name=file]", path)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("1 problem. Nothing was imported.")).to_be_visible()
    page.get_by_role("link", name="choose it again").click()
    page.wait_for_load_state()
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'a.csv')); return d }",
        "area,name,cells\n73301,Zwolle,1-7\n",
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    expect(page.get_by_role("cell", name="Zwolle")).to_be_visible()
    page.get_by_role("button", name="Confirm import").click()
    expect(page.get_by_text("Imported: 1 added")).to_be_visible()
    assert centre.sql("SELECT cells FROM numbering_side WHERE number = '73301'") == [(["1-7"],)]
