import io
from datetime import timedelta
from zipfile import ZipFile

from pypdf import PdfReader
from reportlab.graphics.shapes import String

from acknowledgement_centre.analysis.incidents import exports
from acknowledgement_centre.analysis.report import map
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.evidence import bundle
from acknowledgement_centre.evidence.chain import head, keys
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator.seeding import seed
from tests.calls.alarms.conftest import Scene
from tests.calls.pages.radios import radio
from tests.calls.reconstruction import stage
from tests.numbering import factories


def words_of(pdf):
    pages = PdfReader(io.BytesIO(pdf), strict=True).pages
    return " ".join(word for page in pages for word in page.extract_text().split())


def test_a_report_says_what_is_known_and_how_surely(api, incident, deliver, settings):
    settings.AC_DEMO, settings.TIME_ZONE = True, "Europe/Amsterdam"
    deliver(radio(3105, fnr="03120011101", erec=Erec((2,), 3, 1, True)))
    words = words_of(api.get(f"{incident}report/", HTTP_ACCEPT="application/pdf").getvalue())
    for expected in (
        *("Near miss", "SIMULATED DATA", "Provisional", "MSISDN 3103", "Left early"),
        "≈ 3 Mar 2025, 13:00:00 CET (−",  # the event
        "13:00:35 CET",  # its arrival
        "It is not known who was in the area",
        head.latest().statement.digest,
    ):
        assert expected in words


def test_what_analysts_write_stays_text_in_any_european_script(api, incident):
    text = 'Łódź Győr Timișoara İğneada Αθήνα Київ <b>bold</b> <img src="x"/> &amp;'
    api.patch(incident, {"title": text, "summary": "ა " + "long" * 2000})
    api.post(f"{incident}add-note/", {"text": "line\n" * 150 + text})
    words = words_of(api.get(f"{incident}report/").getvalue())
    assert words.count(text) >= 2
    assert "[U+10D0]" in words


def test_a_bundle_holds_the_report_and_the_messages_moved_out(api, analyst, incident, calls):
    moved = Confirmation.objects.get(msisdn="3103").id
    api.post("/api/v1/corrections/", {"confirmation": moved, "call": calls[1], "reason": "Log"})
    file = io.BytesIO(analyst.get(f"{incident.replace('api/v1', 'analysis')}bundle/").getvalue())
    bundle.verify(file, keys.trusted())
    archive, number = ZipFile(file), incident.split("/")[-2]
    assert len(archive.read(bundle.layout.MESSAGES).splitlines()) == 4  # with the call it went to
    report = words_of(archive.read(f"attachments/incident-{number}.pdf"))
    assert f"Confirmation {moved} moved from call {calls[0]}" in report
    assert Access.objects.latest("id").subject == f"incident {number} as a bundle"


def test_a_report_names_the_dispatcher_and_the_trains_with_no_radio(api, api_as):
    scene = Scene(api_as("gateway"))
    factories.ours()
    factories.area("12345", at=scene.start - timedelta(days=1))
    scene.locate(train="4711")
    scene.locate(train="4712", times=[-400])
    scene.report("start", 0, fnr="03171234501")
    scene.report("end", 30)
    path = f"/api/v1/incidents/{api.post('/api/v1/incidents/', {'title': 'Obstacle'}).data['id']}/"
    api.post(f"{path}add-call/", {"call": Call.objects.get().id})
    words = words_of(api.get(f"{path}report/").getvalue())
    for expected in (
        "0 warned, 1 no confirmation, 1 cannot tell",
        "Train 4711 1. No radio is known No confirmation",
        "Train 4712 2. No radio is known Cannot tell",
        "03171234501 · MSISDN not reported Named by the switch",
    ):
        assert expected in words


def test_a_file_too_large_for_a_report_is_refused(api, incident, monkeypatch):
    monkeypatch.setattr(exports, "MOST_CONFIRMATIONS", 2)
    assert "have 3 confirmations" in api.get(f"{incident}bundle/").json()["detail"]


def test_a_report_names_the_missing_train_and_places_it_on_the_map(api):
    Purpose.objects.update_or_create(defaults={"demo": True})
    seed()
    railway = stage.Stage()
    cast = stage.incident(railway)
    found, _ = railway.reconstruct()
    path = f"/api/v1/incidents/{api.post('/api/v1/incidents/', {'title': 'Obstacle'}).data['id']}/"
    api.post(f"{path}add-call/", {"call": found.call.id})
    pdf = api.get(f"{path}report/").getvalue()
    assert "MSISDN 3184108 No confirmation" in words_of(pdf)
    assert "Train 111, leading driver, Netherlands: Not called" in words_of(pdf)
    assert "outside the area, on MAIN-3, in sectors 3 and 6 Reported: latitude" in words_of(pdf)
    assert not any(page.images for page in PdfReader(io.BytesIO(pdf)).pages)
    marks = [s for s in map.drawing(found).contents if isinstance(s, String)]
    east = {mark.text: mark.x for mark in marks}
    place = {t.msisdn: east[str(n)] for n, t in enumerate(found.trains, 1)}
    assert place[cast["edge"]] < place[cast["silent"]] < place[cast["initiator"]]  # km 29, 36, 38
