import csv
import html
import io
import re

import openpyxl
import pytest
from django.db import connection

from acknowledgement_centre.analysis.search import export
from acknowledgement_centre.analysis.search.filters import Search
from acknowledgement_centre.analysis.views import search
from acknowledgement_centre.calls.models import Confirmation
from acknowledgement_centre.confirmations.models import Access
from acknowledgement_centre.confirmations.wire.erec import Erec
from tests.calls.pages.radios import radio

PAGE, API = "/analysis/search/", "/api/v1/search/"
FINDS = [
    ("train=555", {1, 2, 3}),
    ("train=Train 00555", {1, 2, 3}),
    ("train=031 2 00555 01", {1, 2, 3}),
    ("train=100555", {4}),
    ("engine=555", {5}),
    ("engine=4120 0555", {6}),
    ("msisdn=%2B31 01", {1}),
    ("msisdn=003101", {1}),
    ("area=123", {7, 8}),
    ("area=00123599", {8}),
    ("cause=left", {2, 3}),
    ("cause=radio-lost&train=555", {3}),
    ("cause=none&area=12345", {1, 4, 5, 6}),
    ("role=initiator", {1}),
    ("sector=2", {4, 5}),
    ("erec_join=false", {5}),
    ("erec_join=none&train=555", {1, 2, 3}),
    ("erec_u_meth=0", {5}),
    ("erec_v_stat=1", {4}),
    ("origin=belg", {8}),
    ("origin=b.l", set()),
    ("origin=(%5C", set()),
    ("origin=here&area=123", {7}),
    ("since=2025-03-04T00:00Z", {7, 8}),
    ("until=2025-03-03", {1, 2, 3, 4, 5, 6}),
    ("since=2025-03-04T13:00+01:00&until=2025-03-04T13:00+01:00", {7}),
]


@pytest.fixture
def traffic(deliver):
    deliver(
        radio(3101, fnr="03120055501", initiator=True),
        radio(3102, fnr="20055501", cause=0x10),
        radio(3103, fnr="04920055502", cause=0x12),
        radio(3104, fnr="031210055501", erec=Erec((1, 2), 3, 1, True)),
        radio(3105, fnr="03130000055501", erec=Erec((2,), 0, 0, False)),
        radio(3106, fnr="34120055501"),  # engine 41200555, not train 555 of a network 341
        radio(3107, "00123299", start=86400 + 30),
        radio(3108, "123599", start=86400 + 60),
    )
    Confirmation.objects.filter(msisdn="3108").update(origin="Belgium")


def shown(answer):
    return [int(n) for n in re.findall(r"MSISDN 310(\d)", answer.text)]


def test_the_page_and_the_api_find_what_people_type(traffic, analyst, api):
    for query, expected in FINDS:
        results = api.get(f"{API}?{query}").json()["results"]
        assert {int(found["msisdn"][-1]) for found in results} == expected, query
        assert set(shown(analyst.get(f"{PAGE}?{query}"))) == expected, query


def test_rare_rows_are_found_by_their_own_index(db):
    indexes = {
        ("cause", "power-lost"): "confirmation_with_cause",
        ("erec_join", "false"): "confirmation_declined",
        ("origin", "Belgium"): "confirmation_from_elsewhere",
    }
    with connection.cursor() as cursor:
        # Whatever the statistics say, a partial index is then the one way left.
        cursor.execute("SET LOCAL enable_seqscan = off")
    for (name, value), index in indexes.items():
        assert index in Search({name: value}).qs.explain()


def test_a_bad_filter_is_named_and_nothing_is_exported(analyst, api):
    bad = {
        "train": ["55x", "123456789", "1" * 200],
        "engine": ["03120055501"],
        "area": ["123456", "Nowhere", "٣"],
        "since": ["yesterday", "0001-01-01"],
        "until": ["9999-12-31"],
        "sector": ["0"],
    }
    for name, values in bad.items():
        for value in values:
            assert list(api.get(f"{API}export/csv/", {name: value}).json()) == [name]
            answer = analyst.get(f"{PAGE}export/csv/", {name: value})
            assert (answer.status_code, list(answer.context["form"].errors)) == (400, [name])
    assert "until" in api.get(f"{API}?since=2025-03-04&until=2025-03-03").json()
    assert analyst.get(PAGE, {"before": "9" * 30}).status_code == 404


def test_pages_skip_and_repeat_nothing_among_equal_times(traffic, analyst, api, monkeypatch):
    monkeypatch.setattr(search, "PER_PAGE", 3)
    seen, query = [], [""]
    while query:
        answer = analyst.get(PAGE + html.unescape(query[0]))
        seen += shown(answer)
        query = re.findall(r'rel="next" href="([^"]+)"', answer.text)
    assert seen == [8, 7, 6, 5, 4, 3, 2, 1]
    seen, url = [], f"{API}?page_size=3"
    while url:
        answer = api.get(url).json()
        seen += [int(found["msisdn"][-1]) for found in answer["results"]]
        url = answer["next"]
    assert seen == [8, 7, 6, 5, 4, 3, 2, 1]


def test_an_export_holds_every_batch_with_text_as_text(traffic, analyst, api, monkeypatch):
    monkeypatch.setattr(export, "BATCH", 2)
    Confirmation.objects.filter(msisdn="3101").update(origin="=1+1")
    text = analyst.get(f"{PAGE}export/csv/?area=12345").getvalue().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["msisdn"] for row in rows] == ["3106", "3105", "3104", "3103", "3102", "3101"]
    assert not rows[-1]["origin"].startswith("=")
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{API}export/xlsx/?train=555").getvalue()))
    assert [cell.value for cell in book.active["C"]] == [
        *("fnr", "04920055502", "20055501", "03120055501")
    ]
    assert list(Access.objects.order_by("id").values_list("actor", "action", "subject")) == [
        ("analyst", "export", "confirmations with area=12345 as csv"),
        ("analyst (token)", "export", "confirmations with train=555 as xlsx"),
    ]


def test_a_paused_export_holds_no_cursor(traffic, monkeypatch):
    monkeypatch.setattr(export, "BATCH", 2)
    depth, rows = len(connection.atomic_blocks), export._rows(Confirmation.objects.all())
    next(rows)
    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM pg_cursors WHERE name <> ''")
        assert (cursor.fetchall(), len(connection.atomic_blocks)) == ([], depth)


def test_only_analysts_search_and_keep_files(client_as, api_as):
    dispatcher, token = client_as("dispatcher"), api_as("dispatcher")
    for path in ("search", "search/export/csv", "incidents", "incidents/1", "incidents/1/bundle"):
        assert dispatcher.get(f"/analysis/{path}/").status_code == 403
        assert token.get(f"/api/v1/{path}/").status_code == 403
    for path in ("incidents/new", "incidents/file-call/1", "confirmations/1/move"):
        assert dispatcher.post(f"/analysis/{path}/").status_code == 403
    assert token.post("/api/v1/corrections/", {}).status_code == 403
