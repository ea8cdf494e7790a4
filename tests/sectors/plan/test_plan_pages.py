from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from sectors.plan import in_force
from sectors.plan.models import Cell, Plan, Sector
from tests.sectors.plan.drafts import lonely_track, publish, two_sectors

DRAFT, PLANS = "/sectors/draft/", "/sectors/plans/"


@pytest.fixture
def planner(client_as):
    two_sectors()
    return client_as("planner")


def press(client, step, **fields):
    return client.post(DRAFT, {"step": step, **fields}, follow=True)


def test_a_planner_goes_from_a_clash_to_a_published_plan(planner):
    Sector.objects.update(identity=1)
    lonely_track()
    page = press(planner, "check")
    assert "One identity twice in a cell" in page.text
    assert f"{reverse('plan:map')}?lat=" in page.text
    digest = press(planner, "assign").context["review"].digest
    assert ">Publish<" not in planner.get(DRAFT).text
    assert ">Publish<" in press(planner, "explain", reason="<b>Closed</b>", digest=digest).text
    assert "Plan 1 is in force." in press(planner, "publish", digest=digest).text
    assert "&lt;b&gt;Closed" in planner.get(f"{PLANS}1/").text


def test_a_draft_that_changed_behind_the_page_is_not_published(planner):
    digest = press(planner, "check").context["review"].digest
    Sector.objects.filter(name="Main").update(identity=7)
    assert "has changed since you checked it" in press(planner, "publish", digest=digest).text
    assert not Plan.objects.exists()


def test_many_findings_are_cut_short_and_paged(planner):
    Sector.objects.bulk_create(Sector(name=f"Empty {n}", identity=1) for n in range(60))
    assert "Show all 60" in press(planner, "check").text
    assert planner.get(f"{DRAFT}?kind=error:no-cell&page=2").text.count("Show on the map") == 10


def test_an_obstacle_names_its_sectors(planner):
    for number in range(8):
        Sector.objects.create(name=f"Siding {number}").cells.add(Cell.objects.get(ci=2))
    page = press(planner, "assign").text
    assert "No identities were assigned" in page
    assert "Siding 7" in page


def test_pressing_roll_back_twice_goes_back_once(planner):
    publish(1), publish(3), publish(4)
    assert "Roll back" in planner.get(PLANS).text
    for _ in range(2):
        page = planner.post(f"{PLANS}rollback/", {"leaving": 3}, follow=True)
    assert "Nothing was rolled back" in page.text
    assert in_force.plan_at().pk == 2


def test_a_planner_cancels_a_schedule_and_restores_the_sectors(planner):
    publish(1), publish(3, at=timezone.now() + timedelta(hours=1))
    assert "Cancelled by planner" in planner.post(f"{PLANS}2/cancel/", follow=True).text
    planner.post(f"{PLANS}1/restore/", {"version": 1})
    assert Sector.objects.get(name="Main").identity == 1


def test_a_reader_sees_history_and_difference_but_changes_nothing(planner, client_as):
    publish(1), publish(3)
    reader = client_as("analyst")
    assert "No plan was in force then" in reader.get(f"{PLANS}?at=2020-01-01T00:00").text
    cells = reader.get(f"{PLANS}difference/?from=1&to=2").context["page"]
    assert [row.cell.label for row in cells] == ["1-1", "1-2"]
    assert "Main" in reader.get(f"{PLANS}difference/?from=1&show=sectors").text
    assert "valid choice" in reader.get(f"{PLANS}difference/?from=9").text
    for url in (DRAFT, f"{PLANS}rollback/", f"{PLANS}1/cancel/", f"{PLANS}1/restore/"):
        assert reader.post(url).status_code == 403
