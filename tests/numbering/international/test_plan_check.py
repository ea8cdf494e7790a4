from dataclasses import replace

from numbering.areas.spec import AreaSpec, Directory
from numbering.international.check import check_plan
from numbering.models import Reservation
from tests.numbering.factories import area, border_area, msc, network, side


def codes(*areas):
    return [finding.code for finding in check_plan(areas, Directory.load())]


def test_each_fault_is_found_alone(three):
    nl, de, be = three
    good = border_area("91000", nl, de)
    Reservation.objects.create(network=de, first="91500", last="91599")
    Reservation.objects.create(network=nl, first="91000", last="91000")
    assert codes(good, area(), border_area("92000", de, nl, be)) == []
    assert codes(good, good) == ["number_clash"] * 4
    for code, faulty in {
        "wrong_amni": replace(good, number="92000"),
        "shared_without_9": replace(good, number="12000"),
        "reserved": replace(good, number="91599"),
        "no_anchor": replace(good, anchor=None),
        "no_relay": replace(good, sides=(side(nl), side(de))),
        "no_cells": replace(good, sides=(side(nl, cells=[]), side(de, relays=[msc(de)]))),
        "emergency_priority": replace(good, priority=2),
        "ordinary_at_emergency": replace(good, group_ids=("200", "299")),
        "national_with_9": AreaSpec("95000", "", (side(nl),)),
        "no_border": border_area("92001", de, be),
    }.items():
        assert codes(faulty) == [code]
    assert codes(replace(good, group_ids=("200",), priority=2)) == []


def test_two_neighbours_of_one_network_clash_but_distant_networks_do_not(three):
    nl, de, _ = three
    network("Luxembourg", borders=[de])  # far from us, so it needs no AMNI yet
    network("Switzerland", amni=3, borders=[de])
    assert codes() == []
    network("Belgium", amni=2)
    network("France", borders=[nl])
    clash, missing = check_plan([], Directory.load())
    assert "Germany and Belgium both have AMNI 2" in clash.message
    assert "into Netherlands" in clash.message
    assert missing.code == "amni_missing"


def test_a_large_plan_takes_two_queries(three, django_assert_num_queries):
    sides, directory = (side(three[0]),), Directory.load()
    areas = [AreaSpec(str(number), "", sides) for number in range(50_010, 90_010)]
    with django_assert_num_queries(2):
        assert len(check_plan(areas, directory)) == 10


def test_findings_are_on_the_page_and_paged_in_the_api(three, client_as, api_as):
    area("95000")
    area("12345", priority=3)
    page = client_as("planner").get("/numbering/plan-check/?code=national_with_9").text
    assert "marks a shared area" in page
    assert "needs priority 0" not in page
    api = api_as("planner")
    first = api.get("/api/v1/plan-check/?page_size=1").json()
    second = api.get(first["next"]).json()
    assert [p["results"][0]["severity"] for p in (first, second)] == ["error", "warning"]
    assert second["next"] is None
    assert api.get("/api/v1/plan-check/?code=nonsense").status_code == 400
