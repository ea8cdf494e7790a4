from numbering.international import amni
from numbering.models import Change, Network
from tests.numbering.factories import border_area, network

URL = "/api/v1/amni-proposal/"


def test_the_network_whose_amni_is_in_use_keeps_it(three):
    nl, de, be = three
    network("Belgium", amni=2)
    border_area("92000", be, nl)
    assert [row.network for row in amni.propose().changes] == [de]


def test_an_existing_area_makes_distant_networks_meet(three):
    nl, de, be = three
    ch = network("Switzerland", amni=3, borders=[de])
    assert amni.propose().changes == []
    border_area("93000", be, nl, de)
    assert [row.network for row in amni.propose().changes] == [ch]


def test_ten_digits_serve_nine_neighbours_but_not_ten(three, api_as):
    for n in range(7):
        network(f"N{n}", mcc_mnc=f"001-0{n}", borders=[three[0]])
    assert {row.proposed for row in amni.propose().assignments} == set(range(10))
    network("France", borders=[three[0]])
    api = api_as("planner")
    refused = api.post(URL, {"token": api.get(URL).json()["token"]})
    assert refused.status_code == 409
    assert "multilateral" in refused.json()["detail"]


def test_only_the_proposal_that_was_read_is_applied_and_it_is_logged(three, api_as):
    api = api_as("planner")
    network("France", borders=[three[1]])
    stale = api.get(URL).json()
    network("Belgium", amni=4)
    assert api.post(URL, {"token": stale["token"]}).status_code == 409
    token = api.get(URL).json()["token"]
    assert api_as("analyst").post(URL, {"token": token}).status_code == 403
    assert api.post(URL, {"token": token}).status_code == 200
    change = Change.objects.get(kind="network")
    assert change.before["amni"] is None
    assert change.after["amni"] == Network.objects.get(name="France").amni not in (None, 1, 2)


def test_a_planner_applies_the_proposal_on_its_page(three, client_as):
    network("Belgium", amni=None)
    client = client_as("planner")
    shown = client.get("/numbering/international/")
    assert "Set to 0" in shown.text
    token = {"token": shown.context["proposal"].token}
    done = client.post("/numbering/international/amnis/apply/", token, follow=True)
    assert "none clash" in done.text
