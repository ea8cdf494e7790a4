from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from threading import Barrier, BrokenBarrierError

import pytest
from django.db import connection
from django.utils import timezone

from numbering.models import Network
from sectors.broadcast.models import Schedule
from sectors.broadcast.scheduling import store
from sectors.broadcast.scheduling.radio_warnings import warnings_of
from sectors.broadcast.wanted_pages import fingerprint, wanted_at
from sectors.plan.models import Cell, Plan, Publication, Sector
from tests.sectors.plan import drafts

MONDAY = datetime(2080, 1, 1, tzinfo=UTC)
HOUR = timedelta(hours=1)


def add(name, **fields):
    row = Schedule(name=name, **{"starts_at": MONDAY} | fields)
    store.save(row, "planner")
    return row


def monday(start, end):
    return [{"days": ["mon"], "start": start, "end": end}]


def test_without_a_schedule_our_cells_send_the_plan_at_period_5(cells):
    abroad = Network.objects.create(name="Abroad", mcc_mnc="001-01")
    foreign = Cell.objects.create(network=abroad, lac=9, ci=9, lat=52, lon=5.02, range=2000)
    Sector.objects.get(name="Main").cells.add(foreign)
    drafts.publish(3, reason="A trial.")
    assert wanted_at(MONDAY) == {
        cells["1-1"]: ("300000000", 5, "Plan 2"),
        cells["1-2"]: ("230000000", 5, "Plan 2"),
        cells["1-3"]: ("200000000", 5, "Plan 2"),
    }
    add("Null", kind="test", sends="null_list", all_cells=True, ends_at=MONDAY + HOUR)
    assert wanted_at(MONDAY) == dict.fromkeys(cells.values(), ("000000000", 5, "Null"))


def test_an_override_goes_before_a_window_and_that_before_silence_and_the_plan(cells):
    one = [cells["1-2"]]
    until = MONDAY + 6 * HOUR
    works = {"kind": "works", "sends": "identities", "identities": [7, 2], "ends_at": until}
    add("Works", cells=one, windows=monday("02:00", "03:00"), **works)
    add("Early", all_cells=True, period=2, windows=monday("01:00", "04:00"))
    add("Late", cells=one, windows=monday("05:00", "06:00"), between="silence", ends_at=until)
    moments = [MONDAY + n * HOUR for n in range(-1, 7)]
    plan, early = ("120000000", 5, "Plan 1"), ("120000000", 2, "Early")
    assert [wanted_at(moment).get(one[0]) for moment in moments] == [
        *(plan, None, early, ("270000000", 5, "Works"), early, None),
        *(("120000000", 5, "Late"), plan),
    ]
    results = {}
    for moment in moments:
        assert results.setdefault(fingerprint(moment), wanted_at(moment)) == wanted_at(moment)


def test_the_fingerprint_follows_edits_and_plans_and_not_the_clock(cells):
    seen = [fingerprint(MONDAY)]
    assert fingerprint(MONDAY + HOUR) == seen[0]
    row = add("Fast", cells=[cells["1-1"]], period=2)
    seen.append(fingerprint(MONDAY))
    row.cells = [cells["1-2"]]
    store.save(row, "planner")
    seen.append(fingerprint(MONDAY))
    drafts.publish(3, reason="A trial.")
    assert len({*seen, fingerprint(MONDAY)}) == 4


def test_a_warning_looks_at_a_plan_that_comes_into_force_during_the_override(cells):
    drafts.publish(3, at=timezone.now() + HOUR, reason="A trial.")
    fields = {"kind": "works", "sends": "identities", "identities": [1], "ends_at": MONDAY}
    row = add("Works", cells=[cells["1-1"]], starts_at=timezone.now(), **fields)
    (warning,) = warnings_of(row)
    assert "identity 3 of plan 2 away from cell 1-1" in warning


@pytest.mark.django_db(transaction=True)
def test_of_two_planners_who_save_an_overlap_at_once_one_is_refused(monkeypatch):
    both_checked, check = Barrier(2), store.check

    def check_and_linger(row):
        check(row)
        with pytest.raises(BrokenBarrierError):
            both_checked.wait(0.5)

    def attempt(name):
        try:
            return add(name, all_cells=True).name
        except store.Overlap as overlap:
            return overlap.other.name
        finally:
            connection.close()

    monkeypatch.setattr(store, "check", check_and_linger)
    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(attempt, "AB")) == {Schedule.objects.get().name}


def test_a_plan_stored_without_an_outline_is_broadcast_all_the_same(cells):
    plan = Plan.objects.values().get() | {"id": 2}
    del plan["outline"]
    older = Plan.objects.create(**plan)
    Publication.objects.create(plan=older, effective_at=MONDAY, created_at=MONDAY)
    assert wanted_at(MONDAY) == {
        cells["1-1"]: ("100000000", 5, "Plan 2"),
        cells["1-2"]: ("120000000", 5, "Plan 2"),
        cells["1-3"]: ("200000000", 5, "Plan 2"),
    }


@pytest.mark.parametrize(("period", "warned"), [(15, False), (16, True)])
def test_a_period_that_peers_read_differently_is_warned_of(cells, period, warned):
    row = add("Slow", cells=[cells["1-1"]], period=period, starts_at=timezone.now())
    assert any("two different ways" in text for text in warnings_of(row)) is warned
