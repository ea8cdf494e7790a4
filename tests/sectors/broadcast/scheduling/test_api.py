import pytest

from numbering.models import Change
from sectors.broadcast.models import Schedule

URL = "/api/v1/broadcast-schedules/"
WORKS = {
    "name": "Bridge",
    "kind": "works",
    "sends": "identities",
    "identities": [2, 7],
    "cells": ["1-2"],
    "ends_at": "2080-01-01T00:00:00Z",
}
WINDOW = {"days": ["mon"], "start": "14:00", "end": "15:00"}


@pytest.fixture
def api(api_as, cells):
    return api_as("planner")


def test_an_override_warns_shows_in_the_preview_and_ends_early(api):
    row = api.post(URL, WORKS).json()
    assert row["state"] == "open"
    assert "takes identity 1 of plan 1 away from cell 1-2" in row["warnings"][0]
    preview = api.get("/api/v1/broadcast-preview/").json()
    assert [(c["digits"], c["by"], c["missing"]) for c in preview["cells"]] == [
        ("100000000", "Plan 1", []),
        ("270000000", "Bridge", [1]),
        ("200000000", "Plan 1", []),
    ]
    assert preview["load"] == [{"period": 5, "seconds": 9.415, "load_percent": 20, "cells": 3}]
    assert api.post(f"{URL}{row['id']}/end/").json()["state"] == "ended"
    assert api.post(f"{URL}{row['id']}/end/").status_code == 409
    assert api.get("/api/v1/broadcast-preview/").json()["cells"][1]["digits"] == "120000000"
    changes = Change.objects.filter(kind="schedule").order_by("id")
    assert [(c.action, c.after["cells"]) for c in changes] == [
        ("added", ["1-2"]),
        ("changed", ["1-2"]),
    ]


def test_cells_are_chosen_by_label_sector_or_bsc(api):
    row = api.post(URL, {"name": "Fast", "cells": ["1-1"], "controllers": ["east"]}).json()
    assert row["cells"] == ["1-1", "1-3"]
    url, change = f"{URL}{row['id']}/", {"cells": [], "sectors": ["Main"], "version": 1}
    assert api.patch(url, change).json()["cells"] == ["1-1", "1-2"]
    assert api.patch(url, change).status_code == 409
    stored = api.get(url).json()
    assert api.put(url, stored).json() == stored


def test_an_overlap_names_the_other_schedule_the_cells_and_the_first_moment(api):
    ours = {"name": "Ours", "all_cells": True, "starts_at": "2080-01-01T00:00:00Z"}
    api.post(URL, ours | {"time_zone": "Europe/Amsterdam", "windows": [WINDOW]})
    window = WINDOW | {"start": "09:00", "end": "10:00"}
    theirs = {"name": "B", "sectors": ["Main"], "time_zone": "America/New_York"}
    answer = api.post(URL, theirs | {"windows": [window]})
    assert answer.status_code == 409
    expected = "“Ours” on cells 1-1, 1-2, first on Mon 11 Mar 2080, 09:00:00 EDT"
    assert expected in answer.json()["detail"]
    assert api.post(URL, WORKS).status_code == 201
    assert api.post(URL, WORKS | {"cells": ["1-3"]}).status_code == 201
    assert api.post(URL, WORKS).status_code == 409


def test_bad_input_is_refused_at_its_field(api):
    cases = {
        "cells": [[], ["9-9"], ["x"], "1-1", None],
        "sectors": [["Nowhere"]],
        "period": [0, 1025],
        "identities": [[], [0], [10]],
        "sends": ["plan"],
        "between": ["silence"],
        "time_zone": ["../UTC", "Europe"],
        "starts_at": ["0001-01-01T00:00:00Z", "2070-01-01T00:00", 5],
        "ends_at": [None, "2001-01-01T00:00:00Z", "9999-12-31T23:59:59-05:00"],
        "windows": [{}, [1], [WINDOW] * 15, [WINDOW | {"days": [[]]}], [WINDOW | {"end": "24:00"}]],
        "window": [[WINDOW]],
    }
    for field, values in cases.items():
        for value in values:
            answer = api.post(URL, WORKS | {field: value})
            assert (answer.status_code, field in answer.json()) == (400, True), (field, value)
    never = {"starts_at": "2079-12-30T00:00:00Z", "windows": [WINDOW], "time_zone": "UTC"}
    assert "No window falls" in api.post(URL, WORKS | never).json()["windows"][0]
    assert api.post(URL, WORKS | {"all_cells": True}).status_code == 400
    assert api.get("/api/v1/broadcast-preview/?at=soon").status_code == 400
    assert not Schedule.objects.exists()


def test_only_a_planner_changes_schedules(api_as, client_as):
    assert api_as("dispatcher").post(URL, WORKS).status_code == 403
    assert api_as("gateway").get("/api/v1/broadcast-preview/").status_code == 403
    for path in ("add", "1/edit", "1/end", "1/delete"):
        assert client_as("dispatcher").post(f"/broadcast/schedules/{path}/").status_code == 403
