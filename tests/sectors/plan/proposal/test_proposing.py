import re

import pytest
from django.core.management import CommandError, call_command

from acknowledgement_centre.simulator import railway
from numbering.areas import store
from numbering.models import Area, Change, Network
from sectors.plan import publishing
from sectors.plan.drafting import draft, proposing
from sectors.plan.models import Cell, Sector
from tests.sectors.plan.checks.plans import degrees, plan, sector
from tests.sectors.plan.proposal.networks import with_masts

ROUTE = "/api/v1/plans/draft/propose/"
JUNCTION = with_masts([(0, 0), (20_000, 0)], [(9000, 0), (9000, 15_000)])


@pytest.fixture
def junction(db):
    railway.install(plan(*JUNCTION))


def test_the_command_writes_a_plan_that_can_be_published(junction, capsys):
    call_command("propose_plan", "--dry-run")
    assert "Proposed 2 sectors" in capsys.readouterr().out
    assert not Sector.objects.exists()
    assert not Area.objects.exists()
    call_command("propose_plan")
    origins = [cell for area in store.load() for cell in area.sides[0].originating_cells]
    assert sorted(origins) == sorted(map(str, Cell.objects.all()))
    assert publishing.publish("planner", reason="The cells have no BSC yet.").changed


def test_an_empty_centre_is_told_what_to_import(client_as):
    with pytest.raises(CommandError, match="no tracks"):
        call_command("propose_plan")
    assert "Nothing can be proposed" in client_as("planner").get("/sectors/draft/proposal/").text


def test_proposing_again_changes_nothing(junction):
    proposing.accept("anna")
    changes = Change.objects.count()
    proposing.accept("anna")
    assert Change.objects.count() == changes


def test_a_new_cell_redraws_the_proposal_but_not_what_a_planner_changed(junction, api_as):
    proposing.accept("anna")
    numbers, edited = {area.number for area in store.load()}, Sector.objects.last()
    change = {"name": "Branch", "version": edited.version}
    api_as("planner").patch(f"/api/v1/sectors/{edited.pk}/", change, format="json")
    lon, lat = degrees(19_900, 0)
    new = Cell.objects.create(network=Network.own(), lac=2, ci=1, lat=lat, lon=lon)
    before = draft.load().sectors[edited.pk]
    proposing.accept("anna")
    assert draft.load().sectors[edited.pk] == before
    assert (before.name, Sector.objects.count(), new.sectors.count()) == ("Branch", 2, 1)
    assert numbers < {area.number for area in store.load()}


def test_the_preview_says_what_the_areas_break_in_the_plan_in_force(db):
    railway.install(plan(*JUNCTION, sector(1, 4, [1]), sector(2, 4, [3])))
    publishing.publish("planner", reason="A start.")
    notes = " ".join(proposing.preview().notes)
    assert "sectors “S1” and “S2” of the plan in force would clash" in notes
    assert "because 4 would clash" in notes


def test_the_api_writes_only_what_was_previewed(junction, api_as):
    api = api_as("planner")
    assert api.post(ROUTE, {"dryrun": True}, format="json").status_code == 400
    assert api.post(f"{ROUTE}?dry_run=1", {}, format="json").status_code == 400
    shown = api.post(ROUTE, {"dry_run": True}, format="json").json()
    assert api.post(ROUTE, {"digest": "stale"}, format="json").status_code == 409
    assert not Area.objects.exists()
    done = api.post(ROUTE, {"digest": shown["digest"]}, format="json").json()
    assert done["written"]
    assert (done["sectors"], done["areas"]) == (shown["sectors"], shown["areas"])


def test_the_page_previews_and_then_accepts(junction, client_as):
    browser = client_as("planner")
    (digest,) = re.findall(
        r'name="digest" value="(\w+)"', browser.post("/sectors/draft/proposal/").text
    )
    assert not Sector.objects.exists()
    page = browser.post("/sectors/draft/proposal/", {"digest": digest}, follow=True)
    assert "The sectors are in the draft." in page.text
