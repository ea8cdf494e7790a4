import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection

from acknowledgement_centre.analysis.imports.exchange import store_from_neighbour
from acknowledgement_centre.analysis.search import export as search_export
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Access, Message
from numbering.models import Area, Network, Side
from tests.support import captures as c

AT = "2026-03-01T13:00:00Z"
RAW = f"received_at,msisdn,uui\n{AT},31840000001,{c.UUI}\n"
DECODED = (
    "Time;Calling number;Role;Duration (s);T_REL (0.1 s);Priority;Cause;GCR;FN;Remark\n"
    "01.03.2026 14:00:00;+31 840 000001;Recipient;42,3;87;5;0x00;120299;21234501;checked\n"
)
ITEM = {"msisdn": "31840000001", "uui": c.UUI, "received_at": AT}
FIELDS = {"role": "receiver", "t_dur": 423, "t_rel": 87, "pl_call": 5, "cause": 0}


def receive(api_as, *items):
    assert api_as("gateway").post("/api/v1/confirmations/", list(items)).status_code < 300
    interpret_pending()


def test_a_table_in_its_own_words_gives_the_fields_and_keeps_the_row(upload):
    assert upload(DECODED, zone="Europe/Amsterdam", origin="Old centre")["applied"]
    interpret_pending()
    found, message = Confirmation.objects.get(), Message.objects.get()
    assert (found.msisdn, found.gc_ref, found.origin) == ("31840000001", "00120299", "Old centre")
    assert {name: getattr(found, name) for name in FIELDS} == FIELDS
    assert found.received_at == datetime(2026, 3, 1, 13, tzinfo=UTC)
    (row,) = json.loads(bytes(message.raw))["source"]["rows"]
    assert (row["row"], row["cells"]["GCR"], row["cells"]["Remark"]) == (2, "120299", "checked")
    assert (message.transport, message.peer) == ("file", "analyst (token): file")


@pytest.mark.parametrize(
    ("table", "zone", "words"),
    [
        (DECODED, "", "has no time zone"),
        (DECODED, "Mars/Olympus", "not a time zone"),
        (DECODED.replace("Duration (s)", "Duration"), "UTC", "t_dur_s for seconds"),
        (DECODED.replace("Duration (s)", "t_dur"), "UTC", "not a whole number"),
        (DECODED.replace(";5;", ";0;"), "UTC", "eMLPP level"),
        (RAW + f"{AT},31840000002,00020\n", "", "not whole octets"),
        (RAW + f"{AT},31840000002,\n", "", "or else uui"),
        (RAW.replace("2026", "1970"), "", "1990 to 2199"),
        (b"\x1f\x8b junk", "", "damaged"),
    ],
)
def test_what_is_uncertain_is_refused_and_nothing_is_stored(upload, table, zone, words):
    assert words in upload(table, zone=zone)["refused"][0]["message"]
    assert not Message.objects.exists()


def test_one_attempt_is_stored_once_in_any_spelling_or_format(upload):
    capture = c.of_requests(c.invite(), start=c.START + 0.4)
    files = DECODED, RAW, RAW.lower() + RAW.splitlines()[1], capture, gzip.compress(capture)
    added = [upload(file, zone="CET")["counts"] for file in files]
    assert [(n["added"], n["refused"]) for n in added] == [(1, 0)] + [(0, 0)] * 4


def test_a_quick_retry_is_an_attempt_of_its_own(upload):
    later = f"2026-03-01T13:00:03Z,31840000001,{c.UUI}\n"
    upload(RAW.splitlines(True)[0] + later)
    assert [entry["row"] for entry in upload(RAW + later)["added"]] == [2]


def test_a_capture_of_what_we_received_adds_nothing_though_its_clock_is_off(upload):
    at, uui = datetime.fromisoformat(AT), bytes.fromhex(c.UUI)
    intake.store([intake.Arrival(at, "sip-udp", "x", "31840000001", uui, c.invite(), "ACK", "")])
    capture = c.of_requests(c.invite(), c.invite("b"), start=c.START + 90, step=20)
    assert [entry["row"] for entry in upload(capture)["added"]] == [2]
    assert bytes(Message.objects.get(transport="file").raw) == c.invite("b")


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_our_own_search_export_adds_nothing(upload, api_as, format):
    erec = {"erec_sect_id": [1, 2], "erec_join": True, "gc_ref": "00120299", "uui": ""}
    receive(api_as, ITEM, ITEM | FIELDS | erec | {"msisdn": ""})
    file = b"".join(search_export.download(Confirmation.objects.all(), format))
    assert upload(file)["counts"] == {"added": 0, "changed": 0, "unchanged": 2, "refused": 0}


@pytest.mark.django_db(transaction=True)
def test_imports_at_the_same_moment_store_each_attempt_once(tmp_path):
    (tmp_path / "table").write_text(RAW)
    (tmp_path / "capture").write_bytes(c.of_requests(c.invite()))

    def bring(name):
        try:
            if name:
                call_command("import_confirmations", str(tmp_path / name), stdout=StringIO())
            else:
                store_from_neighbour([ITEM], "East", "test")
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(bring, ["table", "capture", ""] * 2))
    assert Message.objects.count() == 1


def test_a_neighbour_gets_our_own_attempts_in_shared_areas_and_nothing_echoes(upload, api_as):
    east = Network.objects.create(name="East", mcc_mnc="001-99")
    area = Area.objects.create(number="91001", group_ids=["299"], priority=0)
    for network in (Network.own(), east):
        lists = {"cells": [], "dispatchers": [], "relays": []}
        Side.objects.create(area=area, network=network, number="91001", **lists)
    shared = ITEM | {"uui": c.UUI.replace("00212099", "19002199")}
    decoded = ITEM | FIELDS | {"msisdn": "2", "uui": "", "gc_ref": "91001299", "erec_sect_id": []}
    retry, next_day = ({"received_at": f"2026-03-0{day}T13:00:08Z"} for day in (1, 2))
    receive(api_as, ITEM, shared, decoded, shared | retry, shared | next_day)
    theirs = f"received_at,msisdn,uui,origin,origin_mcc_mnc\n{AT},49,{shared['uui']},DB,001-99\n"
    upload(theirs)
    interpret_pending()
    call = Call.objects.filter(gc_ref="91001299").earliest("started_at")
    origins = dict(call.confirmations.values_list("msisdn", "origin"))
    assert origins == {"31840000001": "", "2": "", "49": "East"}

    url = "/api/v1/confirmations/exchange/?neighbour=001-99&first_day=2026-03-01"
    assert "last_day" in upload.client.get(url).json()
    file = b"".join(upload.client.get(f"{url}&last_day=2026-03-01"))
    sent = [line.split(",")[1:3] for line in file.decode().splitlines()[1:]]
    assert sent == [["31840000001", shared["uui"]], ["2", ""], ["31840000001", shared["uui"]]]
    assert "001-99" in Access.objects.get(action="export", actor="analyst (token)").subject
    assert upload(file)["counts"] == {"added": 0, "changed": 0, "unchanged": 3, "refused": 0}


@pytest.mark.parametrize("role", ["dispatcher", "planner", "gateway"])
def test_only_analysts_import_and_export(api_as, client_as, role):
    api, pages = api_as(role), client_as(role)
    for route in ("confirmations/import/", "recorders/import/"):
        assert api.post(f"/api/v1/{route}").status_code == 403
    for route in ("confirmations/exchange/", "recorders/1/"):
        assert api.get(f"/api/v1/{route}").status_code == 403
    for route in ("", "import/", "recorders/", "recorders/import/", "recorders/1/"):
        assert pages.get(f"/analysis/files/{route}").status_code == 403


@pytest.mark.parametrize("route", ["confirmations", "recorders"])
def test_the_template_imports(upload, client_as, route):
    page = "/analysis/files/" + ("recorders/" if route == "recorders" else "")
    client = client_as("analyst")
    assert client.get(page).status_code == 200
    template = b"".join(client.get(f"{page}import/?template=csv"))
    assert upload(template, route)["counts"]["added"] == 1
