"""Exports bundles, alters them as the holder of the key could, and verifies them."""

import json
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

from django.db import connection
from pypdf import PdfReader

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.evidence.bundle import layout
from acknowledgement_centre.evidence.chain import keys
from tests.support.sealed import run


class Inquiry:
    def __init__(self, analyst, folder):
        self.analyst, self.path, self.key = analyst, folder / "bundle.zip", folder / "key.pem"
        self.key.write_bytes(keys.as_pem(keys.trusted()))

    def get(self, export, calls=None):
        number = self.analyst.post("/api/v1/incidents/", {"title": "Obstacle"}).data["id"]
        for call in Call.objects.values_list("id", flat=True) if calls is None else calls:
            self.analyst.post(f"/api/v1/incidents/{number}/add-call/", {"call": call})
        self.report = f"attachments/incident-{number}.pdf"
        return self.analyst.get(f"/api/v1/incidents/{number}/{export}/")

    def export(self, calls=None):
        """The bundle's files, by name."""
        response = self.get("bundle", calls)
        assert response.status_code == 200, response.json()
        with ZipFile(BytesIO(response.getvalue())) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def sign(self, files, **manifest_changes):
        manifest = json.loads(files[layout.MANIFEST]) | manifest_changes
        signed = set(files) - {layout.MANIFEST, layout.SIGNATURE}
        manifest["files"] = {name: sha256(files[name]).hexdigest() for name in signed}
        text = json.dumps(manifest).encode()
        files = files | {layout.MANIFEST: text, layout.SIGNATURE: keys.signing_key().sign(text)}
        with ZipFile(self.path, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    def verify(self, files):
        """What the command prints once the manifest is signed again. It may not use SQL."""
        self.sign(files)
        with connection.execute_wrapper(_refuse):
            return run("verify_bundle", self.path, "--public-key", self.key)


def edited(files, name, change):
    document = json.loads(files[name])
    change(document)
    return files | {name: json.dumps(document).encode()}


def words_of(pdf):
    return " ".join(
        w for page in PdfReader(BytesIO(pdf)).pages for w in page.extract_text().split()
    )


def _refuse(execute, sql, *rest):
    raise AssertionError(f"The verifier asked the database: {sql}")
