import pytest
from django.urls import reverse

from numbering.models import Change, Msc
from tests.numbering import factories as make
from tests.numbering.files.running import imported, plan, upload

API = "/api/v1/group-call-areas/"
OURS = """area,network,groups,anchor,cells
91001,204-21,299,Utrecht,1-1
91001,262-10,,,2-1
91002,204-21,299,Utrecht,1-2 1-3
91002,262-10,,,2-2
91003,204-21,299,Utrecht,1-4
91003,262-10,,,2-4
91004,204-21,299,Utrecht,1-5
91004,262-10,,,2-5
91005,204-21,299,Utrecht,1-6
91005,206-02,,,3-6
12345,204-21,299,,1-7
"""
THEIRS = """area,network,groups,anchor,cells
91001,204-21,299,UTRECHT,1-1
91001,262-10,,,2-1
92002,204-21,299,Utrecht,1-2 1-3
92002,262-10,,,2-2
91003,204-21,,,1-4
91003,262-10,200 299,Essen,2-8
92009,204-21,,,1-9
92009,262-10,299,Essen,2-9
55555,262-10,299,,2-5
"""


@pytest.fixture
def api(api_as):
    make.ours(), make.network("Germany"), make.network("Belgium")
    assert imported(OURS).applied
    return api_as("planner")


def compared(api, table, **fields):
    return api.post(f"{API}compare/", {"file": upload(table), **fields}, "multipart")


def test_each_difference_is_shown_and_nothing_changes(api):
    before = plan(), Change.objects.count(), Msc.objects.count()
    answer = compared(api, THEIRS).json()
    assert (answer["neighbour"], answer["agreeing"]) == ("Germany", ["91001"])
    assert [(d["number"], d["kind"], d["ours"], d["theirs"]) for d in answer["differences"]] == [
        ("91002", "number", "91002", "92002"),
        ("91003", "anchor", "Utrecht (Netherlands)", "Essen (Germany)"),
        ("91003", "groups", "299", "200 299"),
        ("91003", "cells", "2-4", "2-8"),
        ("91004", "missing", "Germany, Netherlands", ""),
        ("92009", "missing", "", "Germany, Netherlands"),
    ]
    assert (plan(), Change.objects.count(), Msc.objects.count()) == before


def test_the_export_for_a_neighbour_holds_only_what_we_share_with_it(api):
    sent = api.get(f"{API}export/?format=csv&shared_with=Belgium").getvalue()
    answer = compared(api, sent).json()
    assert (answer["agreeing"], answer["differences"]) == (["91005"], [])
    assert b"91001" not in sent
    everything = api.get(f"{API}export/?format=csv&shared_with=any").getvalue()
    assert b"91001" in everything and b"91005" in everything and b"12345" not in everything


def test_in_their_file_a_blank_network_is_theirs(api):
    table = "area,network,cells\n91005,,3-6\n91005,204-21,1-6\n"
    assert "Choose the neighbour" in compared(api, table).json()["refused"][0]["message"]
    assert compared(api, table, network="206-02").json()["agreeing"] == ["91005"]


def test_the_page_shows_differences_and_problems(api, client_as):
    planner, address = client_as("planner"), reverse("numbering:areas-exchange")
    assert "shared_with=262-10" in planner.get(address).text
    assert "6 differences" in planner.post(address, {"file": upload(THEIRS)}).text
    assert "was not compared" in planner.post(address, {"file": upload("area\nx\n")}).text
