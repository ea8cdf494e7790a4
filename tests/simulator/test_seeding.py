from datetime import timedelta

import pytest
from django.utils import timezone

from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator.seeding import seed
from numbering import history
from numbering.areas.past import our_areas_at
from numbering.borders import assessment
from numbering.models import Change
from sectors.plan import in_force, publishing
from sectors.plan.models import Cell, Plan, Sector, Track


@pytest.fixture
def demo_database(db):
    Purpose.objects.update_or_create(defaults={"demo": True})


def test_a_real_database_is_never_seeded(db):
    assert not seed()
    Purpose.objects.update_or_create(defaults={"demo": False})
    assert not seed()
    assert not Cell.objects.exists()
    assert not Change.objects.exists()


def test_the_demo_has_a_past_that_the_planner_can_go_on_from(demo_database, api_as):
    assert seed()
    month_ago = timezone.now() - timedelta(days=30)
    assert our_areas_at([("91001", month_ago)])[0]["name"] == "Grensmolen"
    first, second = in_force.plan_at(month_ago), in_force.plan_at()
    assert (first.pk, second.pk) == (1, 2)
    assert [bool(warning["reason"]) for warning in first.warnings] == [True]
    assert second.warnings == []
    assert [assessment.concerns(crossing) for crossing in assessment.crossings()] == [[]]

    yard = Sector.objects.get(name="Kolkwaard Yard")
    lon, lat = Track.objects.get(ref="YARD-7").geometry["coordinates"][-1]
    api = api_as("planner")
    for plan, identity in [(1, 0), (2, yard.identity)]:
        answer = api.get("/api/v1/who-would-stop/", {"lat": lat, "lon": lon, "plan": plan}).json()
        assert (answer["plan"], answer["outcomes"][0]["identity"]) == (plan, identity)

    assert not publishing.publish("planner").changed
    assert publishing.roll_back("planner").publication.plan == first


def test_a_second_start_leaves_the_planners_edits_alone(demo_database):
    seed()
    history.delete(Sector.objects.get(name="Heidewijk"), "planner")
    changes = Change.objects.count()
    assert not seed()
    assert not Sector.objects.filter(name="Heidewijk").exists()
    assert (Change.objects.count(), Plan.objects.count()) == (changes, 2)
