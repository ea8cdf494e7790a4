import pytest

from acknowledgement_centre.calls.board import notes, shared_answers
from acknowledgement_centre.calls.board.live_rows import last_event
from acknowledgement_centre.calls.models import Call
from tests.calls.pages.radios import radio


@pytest.fixture
def call(deliver, monkeypatch):
    monkeypatch.setattr(shared_answers, "monotonic", lambda: 0.0)
    shared_answers._answer.cache_clear()
    deliver(radio(1))
    return Call.objects.get().id


@pytest.mark.parametrize("part", ["selected", "sketch"])
def test_a_second_board_costs_only_its_login(call, client_as, django_assert_num_queries, part):
    first, second = client_as("dispatcher"), client_as("admin")
    address = f"/calls/{call}/{part}/?cursor={last_event()}"
    made = first.get(address).text
    with django_assert_num_queries(2):
        assert second.get(address).text == made


def test_a_panel_is_never_older_than_the_event_that_a_board_has_seen(call, dispatcher):
    dispatcher.get(f"/calls/{call}/selected/", {"cursor": last_event()})
    notes.write(call, "Line blocked", "maria")
    panel = dispatcher.get(f"/calls/{call}/selected/", {"cursor": last_event()})
    assert "Line blocked" in panel.text


def test_a_shared_panel_holds_no_token_and_offers_only_what_the_role_may_do(call, client_as):
    address = f"/calls/{call}/selected/?cursor={last_event()}"
    desk, wall = (client_as(role).get(address).text for role in ("dispatcher", "wall"))
    assert ("Add note" in desk, "Add note" in wall) == (True, False)
    assert "csrfmiddlewaretoken" not in desk
