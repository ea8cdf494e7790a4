import re
from datetime import UTC, datetime

import pytest

from acknowledgement_centre.calls.board import live_rows
from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Call, Event
from tests.calls.pages.radios import radio


@pytest.mark.parametrize(
    ("gc_ref", "words"),
    [
        ("91234299", "Train emergency Area 91234"),
        ("00120599", "Shunting emergency Area 00120"),
        ("29900200", "Call to group 200, all trains Area 29900"),
        ("29900123", "Call to group 123 Area 29900"),
        ("12345539", "Station and security staff emergency Area 12345"),
        ("12345569", "Trackside maintenance emergency Area 12345"),
        ("12345579", "Controller emergency Area 12345"),
        ("299", "Train emergency Area not reported"),
    ],
)
def test_the_last_three_digits_name_the_kind_of_call(deliver, read, gc_ref, words):
    deliver(radio(1, gc_ref))
    assert words in read("/")


def test_the_initiator_is_named_with_its_msisdn_once_it_has_confirmed(deliver, read):
    deliver(radio(1))
    assert "No confirmation from the initiator" in read("/")
    deliver(radio(31840001, initiator=True, fnr="03120055501"))
    assert re.search(r"leading driver, Netherlands ?03120055501 · MSISDN 31840001", read("/"))


def test_times_are_local_estimates_with_their_zone(deliver, read, settings):
    settings.TIME_ZONE = "Europe/Amsterdam"
    deliver(radio(1, lasted=125))
    assert "≈ 13:00:00 CET 3 Mar 2025 ≈ 2 min 05 s" in read("/")


def test_a_call_dated_in_the_future_does_not_stay_on_top(deliver, read):
    deliver(radio(1, "11111299", at=datetime(2126, 1, 1, tzinfo=UTC)))
    deliver(radio(2, "22222299", lasted=0, wait=0, at=datetime.now(UTC)))
    assert re.findall(r"Area (\d+)", read("/")) == ["22222", "11111"]


def test_older_calls_follow_the_board_with_none_left_out_or_repeated(deliver, dispatcher):
    deliver(*(radio(n, f"{n:05}299", start=n // 7) for n in range(120)))
    seen, path = [], "/"
    while path:
        html = dispatcher.get(path).text
        seen += map(int, re.findall(r'<tr id="call-(\d+)"', html))
        older = re.search(r'href="[^"]*(\?before=\d+)"', html)
        path = older and f"/calls/{older[1]}"
    assert len(seen) == 120
    assert seen == list(Call.objects.order_by("-started_at", "-id").values_list("id", flat=True))


@pytest.fixture
def followed(deliver):
    deliver(radio(1))
    following = live_rows.Board()
    following.advance()
    return following


def test_an_update_carries_only_the_rows_that_changed(deliver, followed):
    assert followed.advance() is None
    cursor = followed.cursor
    deliver(radio(2, "22222599", start=60))
    update = followed.advance()
    old, new = Call.objects.order_by("id")
    assert (update["after"], update["cursor"], update["reset"]) == (cursor, cursor + 1, False)
    assert update["order"] == [new.id, old.id]
    assert list(update["rows"]) == update["changed"] == [new.id]


def test_a_board_that_was_away_learns_what_changed_since_its_cursor(deliver, followed):
    cursor = followed.cursor
    for n in (2, 3):
        deliver(radio(n, f"0000{n}299"))
        followed.advance()
    update = followed.since(cursor)
    assert update["changed"] == sorted(c.id for c in Call.objects.exclude(gc_ref="12345299"))
    assert len(update["rows"]) == 3


def test_a_call_that_is_merged_away_leaves_the_board(deliver, followed):
    deliver(radio(2, start=100))
    assert len(followed.advance()["order"]) == 2
    deliver(radio(3, lasted=130, initiator=True))
    assert followed.advance()["order"] == [Call.objects.get().id]


def test_a_board_starts_afresh_after_a_rebuild(followed):
    rebuild()
    update = followed.advance()
    assert update["reset"]
    assert list(update["rows"]) == [Call.objects.get().id]


def test_a_board_starts_afresh_when_its_cursor_cannot_be_followed(deliver, followed, monkeypatch):
    assert not followed.since(0)["reset"]
    assert followed.since(followed.cursor + 1)["reset"]
    with monkeypatch.context() as patch:
        patch.setattr(live_rows, "MOST_EVENTS", 0)
        assert followed.since(0)["reset"]
    Event.objects.all().delete()
    assert followed.since(0)["reset"]


def test_a_burst_costs_one_board_of_rows(deliver, followed, django_assert_max_num_queries):
    deliver(*(radio(n, f"{n:05}299", start=60 + n) for n in range(300)))
    with django_assert_max_num_queries(14):
        update = followed.advance()
    assert len(update["changed"]) == 300
    assert len(update["rows"]) == live_rows.LENGTH


def test_late_evidence_for_a_call_below_the_board_is_pointed_out(deliver, followed):
    old = Call.objects.get()
    deliver(*(radio(n, f"{n:05}299", start=60 + n) for n in range(live_rows.LENGTH)))
    assert followed.advance()["older"] == []
    deliver(radio(99, wait=7200))
    assert followed.advance()["older"] == [old.id]
