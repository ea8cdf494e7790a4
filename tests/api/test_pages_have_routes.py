"""Whatever a page can do or show, a program can too."""

import csv
import io
from datetime import datetime
from fnmatch import fnmatchcase

import pytest
from django.urls import get_resolver

from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.confirmations.models import Access, Message
from sectors.broadcast.models import Schedule
from sectors.node.models import Exchange, Fix, Subscription
from tests.accounts.test_every_route import routes

# These concern a browser's own login, or are for programs already.
BROWSER_ONLY = "/login/ /logout/ /password/ /sso/* /healthz /metrics"
BROWSER_ONLY += " /desk/ /desk/renew-login/ /desk/logged-in/"
# Pages, and the method and route under /api/v1/ that does the same.
SAME = """
/access/users/#/                               PATCH users/#/, POST users/#/reset-password/
/access/                                       GET users/, POST users/
/access/tokens/                                GET tokens/, POST tokens/
/access/tokens/#/revoke/                       POST tokens/#/revoke/
/access/changes/                               GET access-changes/
/ /calls/                                      GET calls/
/calls/#/ /calls/#/selected/                   GET calls/#/, GET calls/#/reconstruction/
/calls/#/replay/ /calls/#/sketch/              GET calls/#/replay/
/calls/#/signalling/                           GET calls/#/signalling/
/calls/#/acknowledge/ /calls/#/notes/          POST notes/
/calls/by-radio/#/                             GET confirmations/
/confirmations/#/                              GET confirmations/#/messages/
/messages/#/raw/                               GET messages/#/raw/
/unreadable/                                   GET messages/unreadable/
/desk/acknowledge-alarms/                      POST alarms/#/acknowledge/
/shift-log/                                    GET shift-log/, GET shift-log/export/
/shift-log/entries/                            POST notes/
/test-calls/                                   GET test-calls/, POST test-calls/
/test-calls/#/cancel/                          POST test-calls/#/cancel/
/test-calls/#/withdraw/                        POST test-calls/#/withdraw/
/status/                                       GET status/
/evidence/                                     GET evidence/, GET evidence/access-log/
/evidence/seal/                                GET evidence/seal/
/evidence/public-key/                          GET evidence/public-key/
/analysis/search/                              GET search/
/analysis/search/export/#/                     GET search/export/#/
/analysis/statistics/                          GET statistics/
/analysis/incidents/ /analysis/incidents/new/  GET incidents/, POST incidents/
/analysis/incidents/file-call/#/               POST incidents/#/add-call/
/analysis/incidents/#/                         GET incidents/#/, POST incidents/#/add-note/
/analysis/incidents/#/edit/                    PATCH incidents/#/
/analysis/incidents/#/remove/#/                POST incidents/#/remove-call/
/analysis/incidents/#/report/                  GET incidents/#/report/
/analysis/incidents/#/bundle/                  GET incidents/#/bundle/
/analysis/confirmations/#/move/                POST corrections/
/analysis/files/                               GET confirmations/exchange/
/analysis/files/import/                        GET confirmations/import/, POST confirmations/import/
/analysis/files/recorders/                     GET recorders/
/analysis/files/recorders/import/              POST recorders/import/
/analysis/files/recorders/#/                   GET recorders/#/
/numbering/areas/import/                       POST group-call-areas/import/
/numbering/areas/register/                     GET group-call-areas/register/
/numbering/areas/export/                       GET group-call-areas/export/
/numbering/areas/exchange/                     POST group-call-areas/compare/
/numbering/areas/#/data-sheets/#/              GET group-call-areas/#/data-sheets/#/
/numbering/networks/#/ours/                    PATCH networks/#/
/numbering/networks/#/mscs/add/                POST mscs/
/numbering/changes/                            GET changes/
/numbering/numbers/                            GET numbers/#/
/numbering/plan-check/                         GET plan-check/
/numbering/international/                      GET amni-proposal/
/numbering/international/amnis/apply/          POST amni-proposal/
/numbering/international/allocate/             POST group-call-areas/allocate/
/sectors/                                      GET map/
/sectors/import/#/                             GET cells/import/, POST cells/import/
/sectors/import/#/undo/                        POST cells/import/undo/
/sectors/export/#/                             GET cells/export/, GET plans/areas/export/
/sectors/draft/                                POST plans/draft/check/, POST plans/draft/publish/
/sectors/draft/proposal/                       POST plans/draft/propose/
/sectors/plans/ /sectors/plans/#/              GET plans/, GET plans/#/
/sectors/plans/assumption/                     POST plan-assumptions/
/sectors/plans/difference/                     GET plans/difference/
/sectors/plans/rollback/                       POST plans/rollback/
/sectors/plans/#/cancel/                       POST plans/#/cancel/
/sectors/plans/#/restore/                      POST plans/draft/restore/
/broadcast/ /broadcast/cells/                  GET broadcasts/, GET broadcasts/summary/
/broadcast/cells/#/                            GET broadcasts/#/history/
/broadcast/retry/                              POST broadcasts/retry/
/broadcast/preview/                            GET broadcast-preview/
/broadcast/schedules/                          GET broadcast-schedules/#/openings/
/broadcast/schedules/#/end/                    POST broadcast-schedules/#/end/
/trains/ /trains/map/ /trains/map/places/      GET radios/
/trains/#/                                     GET radios/#/ussd/, GET radios/#/positions/
/trains/settings/                              PUT erec-settings/
/trains/registrations/#/deregister/            POST registrations/#/deregister/
/trains/by-number/                             GET trains-by-number/
/trains/import/locations/                      POST locations/import/
/trains/import/positions/                      POST positions/import/
/trains/import/timetable/                      POST timetable/import/
/trains/stopped/                               GET timetable/trains-stopped/
"""
# Tables whose pages list, add, edit and delete rows.
TABLES = {
    "/control-areas/": "control-areas/",
    "/numbering/areas/": "group-call-areas/",
    "/numbering/networks/": "networks/",
    "/numbering/networks/mscs/": "mscs/",
    "/numbering/codes/": "national-codes/",
    "/numbering/crossings/": "border-crossings/",
    "/numbering/international/reservations/": "reservations/",
    "/broadcast/controllers/": "bscs/",
    "/broadcast/schedules/": "broadcast-schedules/",
}
STEPS = {"": "GET {}", "add/": "POST {}", "new/": "POST {}", "#/delete/": "DELETE {}#/"}
STEPS |= {"#/": "PUT {}#/", "#/edit/": "PUT {}#/"}


def test_every_page_has_its_routes():
    same = {
        table + step: [operation.format(route)]
        for table, route in TABLES.items()
        for step, operation in STEPS.items()
    }
    for line in SAME.strip().splitlines():
        pages, _, operations = line.partition("  ")
        same |= dict.fromkeys(pages.split(), operations.strip().split(", "))
    known = dict(routes(get_resolver().url_patterns))
    pages = [
        route
        for route in known
        if not any(fnmatchcase(route, other) for other in ("/api/*", *BROWSER_ONLY.split()))
    ]
    assert [page for page in pages if page not in same] == []
    offered = {
        f"{method.upper()} {route.removeprefix('/api/v1/')}"
        for route, view in known.items()
        for method in getattr(view, "actions", None) or dir(getattr(view, "cls", None))
    }
    assert {operation for page in pages for operation in same[page]} - offered == set()


@pytest.fixture
def read(demo, api_as):
    """Gives all rows of a list, fetched in small pages."""
    api = api_as("admin")

    def rows(route):
        found, url = [], f"/api/v1/{route}{'&' if '?' in route else '?'}page_size=7"
        while url:
            answer = api.get(url).json()
            found, url = found + answer["results"], answer["next"]
        return found

    return rows


def test_messages_are_given_as_they_came(read, api_as):
    confirmation = Confirmation.objects.earliest("id")
    (attempt,) = read(f"confirmations/{confirmation.id}/messages/")
    stored = Message.objects.get(id=attempt["id"])
    assert (attempt["msisdn"], attempt["uui"]) == (confirmation.msisdn, stored.uui.hex())
    assert api_as("dispatcher").get(f"/api/v1/messages/{stored.id}/raw/").content == stored.raw
    (unreadable,) = read("messages/unreadable/")
    assert (unreadable["uui"], unreadable["answer"]) == ("00", "NACK-2")
    assert unreadable["reason"]


def test_the_shift_log_and_a_replay_are_those_of_the_pages(read, api_as, client_as):
    api, pages = api_as("dispatcher"), client_as("dispatcher")
    exported = api.get("/api/v1/shift-log/export/").getvalue()
    assert Access.objects.latest("id").subject.startswith("shift log")
    assert exported == pages.get("/shift-log/?format=csv").getvalue()
    lines = csv.DictReader(io.StringIO(exported.decode("utf-8-sig")))
    entries = [(entry["what"], entry["text"]) for entry in reversed(read("shift-log/"))]
    assert entries == [(line["what"], line["text"]) for line in lines]
    assert ("Note", "Seen.") in entries
    replay = f"/calls/{Call.objects.earliest('id').id}/replay/"
    assert api.get(f"/api/v1{replay}").json() == pages.get(replay).json()


@pytest.mark.parametrize(
    ("route", "model"), [("ussd", Exchange), ("positions", Fix), ("erec-periods", Subscription)]
)
def test_a_radio_has_its_own_history_and_no_other(read, route, model):
    msisdn = Exchange.objects.get().msisdn
    own = model.objects.filter(msisdn=msisdn).values_list("id", flat=True)
    assert own
    assert sorted(row["id"] for row in read(f"radios/{msisdn}/{route}/")) == sorted(own)


def test_a_train_with_no_radio_is_found_by_its_number(read):
    assert [row["train_number"] for row in read("trains-by-number/?q=471")] == ["4711"]
    assert read("trains-by-number/?q=999") == []


def test_a_listed_recorder_can_be_compared(read, api_as):
    (listed,) = read("recorders/")
    assert api_as("analyst").get(f"/api/v1/recorders/{listed['radio']}/").json()["lines"]


def test_a_schedule_tells_when_it_is_open(read):
    schedule = Schedule.objects.get()
    (span,) = read(f"broadcast-schedules/{schedule.pk}/openings/")
    assert datetime.fromisoformat(span["closes_at"]) == schedule.ends_at


def test_the_template_of_an_import_can_be_imported(demo, api_as):
    api = api_as("planner")
    file = io.BytesIO(api.get("/api/v1/cells/import/?format=csv").getvalue())
    answer = api.post("/api/v1/cells/import/?dry_run=true", {"file": file}, format="multipart")
    assert answer.json()["counts"]["added"] == 1


def test_reading_evidence_by_a_route_is_logged_as_by_its_page(demo, api_as, client_as):
    one = Confirmation.objects.earliest("id")
    same = {
        f"calls/{one.call_id}/replay/": None,
        f"calls/{one.call_id}/signalling/": None,
        f"messages/{one.id}/raw/": None,
        f"confirmations/{one.id}/": f"confirmations/{one.id}/messages/",
        "unreadable/": "messages/unreadable/",
    }
    api, pages = api_as("analyst"), client_as("analyst")
    for page, route in same.items():
        pages.get(f"/{page}")
        api.get(f"/api/v1/{route or page}")
    by_page, by_route = (
        list(Access.objects.filter(actor=actor).order_by("id").values_list("subject"))
        for actor in ("analyst", "analyst (token)")
    )
    assert len(by_page) == len(same)
    assert by_route == by_page
