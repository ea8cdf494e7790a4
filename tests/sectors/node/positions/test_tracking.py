from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from numbering.models import Network
from sectors.node import dialogue, tasks
from sectors.node.models import Fix, NetworkSettings, Radio, Subscription, Update
from sectors.node.positions import tracking
from sectors.node.positions.history import Report
from sectors.node.positions.sector_lists import Position
from sectors.node.updates import renewal
from tests.sectors.node.positions.ground import at, parallel_lines

NORTH, SOUTH = Position(track="North", **at(1000, 300)), Position(track="South", **at(1000, 0))


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def locate(msisdn, position, age=0):
    return tracking.located([Report(msisdn, ago(age), position)])[0]


def updates(*fields):
    rows = Update.objects.order_by("id").values_list("sectors", *fields or ["reason"])
    return [(sectors.rstrip("0"), *rest) for sectors, *rest in rows]


def settle(state="confirmed", age=0):
    Update.objects.update(state=state, due_at=None, queued_at=ago(age), settled_at=ago(age))


def configure(**values):
    NetworkSettings.objects.update_or_create(id=1, defaults=values)


def renumbered():
    content = parallel_lines()
    return replace(content, sectors=content.sectors | {1: content.sectors[1]._replace(identity=7)})


def test_a_registration_is_followed_by_the_sectors_of_its_cell(radio):
    update = tracking.reported(radio, "registration", transport="gsup", imsi="204", lac=1, ci=1)
    assert update.text.startswith("##214*EREC210000000,XXUX,")
    assert update.text.endswith(",S,21600,86400#")
    assert (update.state, update.transport, update.due_at) == ("queued", "gsup", update.queued_at)
    assert Radio.objects.get().last_update == update
    assert Fix.objects.get().cell_id == 1


@pytest.mark.parametrize("ours", [True, False])
def test_every_indication_names_the_network_that_answered_the_registration(radio, ours):
    Network.objects.all().delete()
    Network.objects.create(name="NL", mcc_mnc="204-21", international_code="031", ours=ours)
    answer = dialogue.answer(radio, "**214*03120055501***EREC0001,0001,,,,,,,#", "http")
    locate(radio, NORTH)
    assert answer.startswith("01 EREC204,021,")
    assert [text for _, text in updates("text")] == [
        f"##214*EREC{sectors},XXUX,204,021,S,21600,86400#" for sectors in ("210000000", "100000000")
    ]


@pytest.mark.parametrize(("age", "expected"), [(5, "100000000"), (120, "210000000")])
def test_a_bare_cell_replaces_a_track_only_when_that_is_no_longer_fresh(radio, age, expected):
    locate(radio, NORTH, age)
    assert tracking.reported(radio, "request", lac=1, ci=1).sectors == expected


def test_a_track_that_crossed_with_a_bare_cell_still_counts_but_only_in_order(radio):
    tracking.reported(radio, "registration", lac=1, ci=1)
    assert not locate(radio, SOUTH, age=120).accepted
    assert locate(radio, NORTH, age=5).accepted
    assert not locate(radio, SOUTH, age=6).accepted
    assert Radio.objects.get().sectors == "100000000"


def test_only_a_change_is_sent_and_it_ends_what_was_pending(radio):
    for position in (NORTH, NORTH, SOUTH):
        locate(radio, position)
    Update.objects.filter(state="queued").update(state="sent")
    locate(radio, NORTH)
    assert updates("state") == [("1", "superseded"), ("2", "unconfirmed"), ("1", "queued")]
    assert Update.objects.filter(due_at__isnull=False).count() == 1


def test_nothing_is_sent_to_a_radio_outside_the_service(radio):
    locate(radio, NORTH)
    Subscription.objects.update(until=ago(1))
    tracking.left(radio)
    locate(radio, SOUTH)
    assert updates("state") == [("1", "superseded")]


def test_nothing_is_sent_while_updates_by_ussd_are_not_permitted(radio):
    locate(radio, NORTH)
    configure(by_ussd=False)
    tasks.follow_plan()
    assert tracking.reported(radio, "request", lac=1, ci=1) is None
    locate(radio, SOUTH)
    assert updates("state") == [("1", "superseded")]
    configure(by_ussd=True)
    tasks.follow_plan()
    assert updates("state")[1:] == [("2", "queued")]


def test_a_new_plan_updates_once_those_whose_list_it_changes(radio, put_in_force):
    Subscription.objects.create(msisdn="2", since=ago(1))
    locate(radio, NORTH), locate("2", SOUTH)
    put_in_force(renumbered(), at=ago(-3600))
    assert renewal.follow_plan() == 0
    put_in_force(renumbered())
    assert (renewal.follow_plan(), renewal.follow_plan()) == (1, 0)
    put_in_force(parallel_lines())
    renewal.follow_plan()
    assert updates()[2:] == [("7", "plan"), ("1", "plan")]


def test_new_settings_are_sent(radio):
    locate(radio, NORTH)
    configure(tsi=600)
    renewal.follow_plan()
    assert updates()[1:] == [("1", "settings")]
    assert "600,86400#" in Radio.objects.get().last_update.text


def test_a_new_plan_empties_the_list_of_a_radio_that_was_lost(radio, put_in_force):
    locate(radio, NORTH)
    Radio.objects.update(located_at=ago(3600))
    put_in_force(renumbered())
    renewal.follow_plan()
    assert updates()[1:] == [("", "plan")]


@pytest.mark.parametrize(
    ("state", "update_age", "position_age", "renewed"),
    [
        ("confirmed", 17_000, 0, 0),
        ("confirmed", 17_500, 0, 1),
        ("confirmed", 17_500, 1000, 0),
        ("failed", 10, 0, 0),
        ("failed", 400, 0, 1),
    ],
)
def test_a_list_is_renewed_once_before_tsi_while_the_position_is_recent(
    radio, state, update_age, position_age, renewed
):
    locate(radio, NORTH)
    settle(state, update_age)
    Radio.objects.update(located_at=ago(position_age))
    tasks.renew(), tasks.renew()
    assert updates()[1:] == [("1", "refresh")] * renewed


def test_the_trail_keeps_every_report(radio):
    start = ago(600)
    for second in range(0, 101, 10):
        position = Position(track="North", **at(1000 + second, 300)) if second < 90 else SOUTH
        tracking.located([Report(radio, start + timedelta(seconds=second), position)])
    assert [(fix.at - start).seconds for fix in Fix.objects.order_by("at")] == [*range(0, 101, 10)]


@pytest.mark.django_db(transaction=True)
def test_racing_batches_leave_the_newest_position_and_its_update(radio):
    msisdns, start = [radio, "2", "3"], ago(60)

    def report(second):
        moment, position = start + timedelta(seconds=second), NORTH if second == 7 else SOUTH
        order = msisdns if second % 2 else msisdns[::-1]
        try:
            tracking.located([Report(msisdn, moment, position) for msisdn in order])
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(report, [3, 0, 7, 5, 6, 1, 4, 2]))
    assert list(Radio.objects.values_list("track", flat=True)) == ["North"] * 3
    assert Update.objects.get(due_at__isnull=False).sectors == "100000000"
