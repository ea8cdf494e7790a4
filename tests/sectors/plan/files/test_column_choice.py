import html
import json
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from sectors.plan.models import Sector, Track

LINES = b'code_ligne,lib_ligne,v_max,wkt\n420,Ligne du Pont,70,"LINESTRING (2 48, 3 48)"\n'
PAIRS = ["ref=code_ligne", "name=lib_ligne", "speed=v_max"]


def stored():
    return Track.objects.values_list("ref", "name", "speed").get()


def test_the_command_takes_a_column_for_each_field(db, tmp_path):
    (tmp_path / "f").write_bytes(LINES)
    call_command("import_tracks", tmp_path / "f", *(f"--column={pair}" for pair in PAIRS))
    assert stored() == ("420", "Ligne du Pont", 70)


def test_the_api_suggests_columns_and_takes_them(api_as):
    def post(**more):
        body = {"file": SimpleUploadedFile("f", LINES), **more}
        return api_as("planner").post("/api/v1/tracks/import/", body, format="multipart").json()

    assert post(dry_run=True)["suggestions"] == dict(pair.split("=") for pair in PAIRS)
    assert post(column=PAIRS)["columns"]["speed"] == "v_max"
    assert stored() == ("420", "Ligne du Pont", 70)


def test_the_page_of_a_refused_file_offers_its_headings(client_as):
    outline = {"type": "Polygon", "coordinates": [[[4, 50], [5, 50], [5, 51]]]}
    data = json.dumps([{"properties": {"Nom": "Plaine"}, "geometry": outline}]).encode()
    client, url = client_as("planner"), reverse("plan:import", args=["sectors"])
    page = client.post(url, {"file": SimpleUploadedFile("f", data)}, follow=True).text
    assert '<option value="name=Nom">Nom (Plaine)</option>' in page
    url += html.unescape(re.search(r'href="([^"]+)">Use the suggested', page)[1])
    second = client.get(url)
    assert '<option value="name=Nom" selected>' in second.text
    assert 'type="hidden" name="column"' not in second.text
    client.post(url, {"fingerprint": second.context["preview"].fingerprint})
    assert Sector.objects.get().name == "Plaine"
