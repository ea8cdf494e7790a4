from datetime import UTC, datetime, timedelta

import pytest

from acknowledgement_centre.calls.alarms.lifecycle import settle
from acknowledgement_centre.calls.alarms.rules import Ground
from acknowledgement_centre.calls.models import Alarm

NOW = datetime(2026, 3, 3, 12, tzinfo=UTC)
EARLIER, OLD = NOW - timedelta(minutes=1), NOW - timedelta(hours=2)


def ground(msisdn="7", train="T7", *, kind="silent", text="Silent.", anchor=1, since=NOW, more=()):
    return Ground(kind, msisdn, text, anchor, since, train, (*filter(None, [msisdn]), *more))


def alarm(msisdn="7", train="T7", *, kind="silent", anchor=1, **fields):
    return Alarm(anchor=anchor, kind=kind, msisdn=msisdn, train=train, text="Silent.", **fields)


def changed(alarms, *grounds, **options):
    return settle(alarms, grounds, NOW, NOW, **options)


def test_a_ground_is_news_for_an_hour():
    hour_ago = NOW - timedelta(hours=1)
    (new,) = changed([], ground(since=hour_ago))
    assert (new.kind, new.msisdn, new.train, new.text) == ("silent", "7", "T7", "Silent.")
    assert (new.anchor, new.raised_at) == (1, NOW)
    assert changed([], ground(since=hour_ago - timedelta(seconds=1))) == []


def test_of_two_alike_grounds_the_newer_one_counts():
    assert len(changed([], ground(), ground(since=OLD))) == 1


def test_each_train_with_no_radio_has_an_alarm_of_its_own():
    first, second = changed([], ground("", "T7"), ground("", "T8"))
    assert changed([first, second], ground("", "T8")) == [first]
    assert (first.cleared_at, second.cleared_at) == (NOW, None)


@pytest.mark.parametrize(
    ("was", "becomes"),
    [
        (alarm("", "T7"), ground("7", "T7")),
        (alarm("7", "R7"), ground("7", "T7")),
        (alarm("8", ""), ground("7", "T7", more=["8"])),
        (alarm("", "", kind="outside", anchor=5), ground("7", "", kind="outside", anchor=5)),
    ],
)
def test_an_alarm_stays_when_its_radio_or_its_train_becomes_known(was, becomes):
    assert changed([was], becomes) == [was]
    assert (was.msisdn, was.train, was.cleared_at) == ("7", becomes.train, None)


@pytest.mark.parametrize(
    ("was", "other"),
    [
        (alarm(), ground("8", "T8")),
        (alarm(), ground(kind="stayed_out")),
        (alarm("7", "", kind="outside"), ground("8", "", kind="outside", anchor=5)),
    ],
)
def test_an_alarm_does_not_pass_to_another_train_radio_or_kind(was, other):
    assert len(changed([was], other)) == 2
    assert was.cleared_at == NOW


def test_the_text_of_an_alarm_follows_its_ground():
    was = alarm()
    assert changed([was], ground()) == []
    assert changed([was], ground(text="It crossed the border.")) == [was]
    assert (was.text, was.cleared_at) == ("It crossed the border.", None)


def test_a_cleared_alarm_keeps_its_time_until_its_ground_returns():
    was = alarm(cleared_at=EARLIER)
    assert changed([was]) == []
    assert changed([was], ground(since=OLD)) == [was]
    assert was.cleared_at is None


def test_after_an_upgrade_only_news_brings_an_alarm_back_and_a_standing_one_stays():
    gone, standing = alarm(cleared_at=EARLIER), alarm()
    assert changed([gone], ground(since=OLD), revive_history=False) == []
    assert changed([standing], ground(since=OLD, text="New."), revive_history=False) == [standing]
    assert changed([gone], ground(), revive_history=False) == [gone]


def test_of_two_alarms_of_one_train_the_acknowledged_one_stands_and_takes_no_key_in_use():
    twin, seen = alarm(), alarm("", "T7", acknowledged_at=EARLIER)
    assert changed([twin, seen], ground()) == [twin]
    assert (twin.cleared_at, seen.cleared_at, seen.msisdn) == (NOW, None, "")


def test_of_two_alike_alarms_the_standing_one_stays():
    assert changed([alarm(cleared_at=EARLIER), alarm(anchor=2)], ground()) == []
