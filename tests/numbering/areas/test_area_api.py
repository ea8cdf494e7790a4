import pytest
from django.utils import timezone

from tests.numbering import factories as make

URL = "/api/v1/group-call-areas/"
SIMPLE = {"number": "01234", "name": "Utrecht", "cells": ["1-11171"]}


@pytest.fixture
def api(api_as):
    return api_as("planner")


def numbers(api, **query):
    return [area["number"] for area in api.get(URL, query).json()["results"]]


def test_the_simplest_area_is_an_emergency_area_in_our_network(api):
    area = api.post(URL, SIMPLE).json()
    assert (area["references"], area["priority"]) == (["01234299"], 0)
    assert [(side["network"], side["cells"]) for side in area["sides"]] == [("ours", ["1-11171"])]
    assert api.post(URL, SIMPLE).status_code == 409


def test_what_was_read_can_be_written_back_with_either_list_edited(api):
    made = make.border_area("91001", make.ours(), make.network("Germany"))
    url = f"{URL}{made.id}/"
    area = api.get(url).json()
    assert api.put(url, area).json() == area
    area = api.put(url, area | {"cells": ["2-2"]}).json()
    assert {side["network"]: side["cells"] for side in area["sides"]} == {
        "204-21": ["2-2"],
        "262-10": ["1-11171"],
    }
    next(side for side in area["sides"] if side["network"] == "204-21")["cells"] = ["3-3"]
    assert api.put(url, area | {"cells": ["4-4"]}).status_code == 400
    assert api.put(url, area).json()["cells"] == ["3-3"]


def test_an_update_must_carry_the_latest_version(api):
    url = f"{URL}{make.area().id}/"
    assert list(api.patch(url, {"name": "A"}).json()) == ["version"]
    assert api.patch(url, {"name": "A", "version": 1}).json()["cells"] == ["1-11171"]
    late = api.patch(url, {"name": "B", "version": 1})
    assert late.status_code == 409 and "changed by planner" in late.json()["detail"]
    assert api.delete(f"{url}?version=1").status_code == 409


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("number", 1234),
        ("name", "\0"),
        ("cells", ["1-70000"]),
        ("cells", "1-1"),
        ("group_ids", []),
        ("priority", 10**30),
        ("anchor", "Nowhere"),
        ("sides", [{"network": "999-99"}]),
        ("sides", [None]),
    ],
)
def test_bad_data_is_refused_by_field(api, field, value):
    answer = api.post(URL, SIMPLE | {field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert numbers(api) == []


def test_a_deleted_area_is_still_read_as_it_was(api):
    before = timezone.now().isoformat()
    url = f"{URL}{api.post(URL, SIMPLE).json()['id']}/"
    then = timezone.now().isoformat()
    api.patch(url, {"cells": ["2-2"], "version": 1})
    assert api.delete(url).status_code == 204
    assert api.get(f"{url}?at={then}").json()["cells"] == ["1-11171"]
    assert api.get(url, {"at": before}).status_code == api.get(url).status_code == 404
    assert (numbers(api, at=then), numbers(api, at=timezone.now())) == (["01234"], [])
    log = api.get(f"{url}history/").json()["results"]
    assert [change["action"] for change in log] == ["deleted", "changed", "added"]
    assert api.get("/api/v1/changes/", {"key": "01234"}).json()["results"] == log
    assert list(api.get(url, {"at": "0001-01-01"}).json()) == ["at"]


@pytest.mark.parametrize("past", [False, True])
def test_filters_find_the_same_now_and_in_the_past(api, past):
    make.area("11111", "Utrecht")
    make.area(
        "22222", "Essen", sides=[make.side(make.network("Germany"), ["7-1"])], group_ids=["599"]
    )
    at = {"at": timezone.now()} if past else {}
    for query in [
        {"number": "22222"},
        {"group_id": "599"},
        {"network": "262-10"},
        {"cell": "7-1"},
        {"search": "ess"},
    ]:
        assert numbers(api, **query, **at) == ["22222"]
    assert numbers(api, network="ours", **at) == ["11111"]
    following = api.get(URL, {"page_size": 1, **at}).json()["next"]
    assert [area["number"] for area in api.get(following).json()["results"]] == ["22222"]


def test_only_planners_write(api_as):
    assert api_as("analyst").post(URL, SIMPLE).status_code == 403
    assert api_as("gateway").get(URL).status_code == 403
