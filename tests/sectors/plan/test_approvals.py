import pytest
from django.core.management import CommandError, call_command

from numbering import history
from numbering.history import Conflict
from sectors.plan import approvals, publishing
from sectors.plan.drafting import draft, review
from sectors.plan.models import Plan, Sector
from tests.sectors.plan.drafts import lonely_track, two_sectors


@pytest.fixture(autouse=True)
def required(db, settings):
    settings.AC_SECOND_PLANNER = True
    two_sectors()
    review.explain("A trial.", "Ada")


def digest():
    return draft.digest_of(draft.load())


def edit(identity, actor="Ada"):
    with history.changing(Sector.objects.get(name="Main"), actor) as sector:
        sector.identity = identity
        sector.save()


def test_page_api_and_command_all_wait_for_an_approval(api_as, client_as):
    page = client_as("planner").post("/sectors/draft/", {"step": "publish", "digest": digest()})
    assert "must approve this draft first" in page.text
    assert api_as("planner").post("/api/v1/plans/draft/publish/").status_code == 409
    with pytest.raises(CommandError, match="second planner"):
        call_command("publish_plan")
    assert not Plan.objects.exists()

    api_as("admin").post("/api/v1/plans/draft/approve/", {"digest": digest()}, format="json")
    call_command("publish_plan")
    assert api_as("analyst").get("/api/v1/plans/1/").data["approved_by"] == ["admin (token)"]


@pytest.mark.parametrize("publisher", ["Bo", "bo (token)", "bo (command line)"])
def test_nobody_publishes_on_their_own_approval(publisher):
    approvals.approve("Bo", digest())
    with pytest.raises(Conflict, match="another planner must publish"):
        publishing.publish(publisher)


def test_whoever_made_the_last_change_cannot_approve():
    edit(3)
    with pytest.raises(Conflict, match="last change"):
        approvals.approve("Ada", digest())


def test_an_approval_is_for_one_content():
    approvals.approve("Bo", read := digest())
    edit(3)
    with pytest.raises(Conflict, match="second planner"):
        publishing.publish("Ada")
    with pytest.raises(Conflict, match="has changed"):
        approvals.approve("Bo", read)


def test_an_approval_is_for_one_plan_and_a_rollback_needs_none():
    for identity in (3, 4):
        edit(identity)
        approvals.approve("Bo", digest())
        publishing.publish("Ada")
    edit(3)
    with pytest.raises(Conflict, match="second planner"):
        publishing.publish("Ada")
    assert publishing.roll_back("Ada").publication.plan_id == 1


def test_the_second_planner_reads_the_reason_that_the_first_gave():
    lonely_track()
    with pytest.raises(Conflict, match="unexplained warning"):
        approvals.approve("Bo", digest())
    with pytest.raises(Conflict, match="second planner"):
        publishing.publish("Ada", reason="Closed line.")
    approvals.approve("Bo", digest())
    assert publishing.publish("Ada").changed
