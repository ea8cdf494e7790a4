import pytest

from numbering.areas import store
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Change, Network

CODES = "/api/v1/national-codes/"
GUARD = {"kind": "function", "code": "80", "name": "bicycle attendant"}


@pytest.mark.parametrize("role", ["dispatcher", "analyst", "planner", "admin", "gateway"])
def test_every_role_but_the_gateway_may_look_up(api_as, client_as, role):
    status = 403 if role == "gateway" else 200
    assert api_as(role).get("/api/v1/numbers/1200/").status_code == status
    for page in ("numbers/?number=1200", "codes/?kind=short", "codes/?kind=group"):
        assert client_as(role).get(f"/numbering/{page}").status_code == status


def test_the_api_takes_a_number_as_typed(api_as):
    answer = api_as("analyst").get("/api/v1/numbers/+031%202-00555-01/").json()
    assert answer["text"] == "Train 555, leading driver, Netherlands"
    assert [part["digits"] for part in answer["readings"][0]["parts"]] == [
        "031",
        "2",
        "00555",
        "01",
    ]


@pytest.mark.parametrize(("typed", "position"), [("2005", 5), ("20%07", 3), ("<b>", 1)])
def test_an_invalid_number_is_answered_with_cause_and_place(api_as, client_as, typed, position):
    answer = api_as("analyst").get(f"/api/v1/numbers/{typed}/")
    assert (answer.status_code, answer.json()["position"]) == (400, position)
    page = client_as("analyst").get(f"/numbering/numbers/?number={typed}")
    assert answer.json()["detail"][:9] in page.text
    assert "<b>" not in page.text


def test_a_recorded_area_is_named_and_becomes_the_likeliest_reading(api_as):
    [area] = store.save([AreaSpec("20055", "Kijfhoek", (SideSpec(Network.own().id),))], "planner")
    answer = api_as("dispatcher").get("/api/v1/numbers/20055599/").json()
    assert [(reading["text"], reading["area"]) for reading in answer["readings"]] == [
        ("Shunting emergency, area 20055 Kijfhoek", area.id),
        ("Train 555, function 99", None),
    ]


def test_an_international_code_is_named_after_its_network(api_as):
    Network.objects.create(name="Test ring", mcc_mnc="001-01", international_code="299")
    answer = api_as("planner").get("/api/v1/numbers/29971234501/").json()
    assert "Primary controller, location 12345, Test ring" in answer["decides"]


def test_a_national_code_is_used_logged_and_safe_from_lost_updates(api_as):
    api = api_as("planner")
    assert api_as("dispatcher").post(CODES, GUARD).status_code == 403
    url = f"{CODES}{api.post(CODES, GUARD).json()['id']}/"
    assert api.get("/api/v1/numbers/20055580/").json()["text"] == "Train 555, bicycle attendant"
    assert api.post(CODES, GUARD).status_code == 400
    assert api.patch(url, {"name": "guard", "version": 1}).status_code == 200
    assert api.patch(url, {"name": "cook", "version": 1}).status_code == 409
    assert api.delete(url).status_code == 204
    log = Change.objects.filter(kind="nationalcode").order_by("id")
    assert [c.after and c.after["name"] for c in log] == ["bicycle attendant", "guard", None]


def test_a_standard_code_cannot_be_renamed(api_as):
    answer = api_as("planner").post(CODES, {"kind": "group", "code": "299", "name": "lunch"})
    assert "“train emergency” in every network" in answer.json()["code"][0]
