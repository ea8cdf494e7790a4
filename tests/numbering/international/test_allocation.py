from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier, local

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from numbering.areas import store
from numbering.areas.spec import AreaSpec
from numbering.international import allocation
from numbering.models import Area, Change, Reservation
from tests.numbering.factories import area, msc, network, side


def draft(*networks):
    return AreaSpec("", "Border", tuple(map(side, networks)), anchor=msc(networks[0]).pk)


def allocate(*networks):
    return allocation.allocate(draft(*networks), "planner")


def test_the_second_digit_is_the_anchors_amni_and_the_others_relay(three):
    nl, de, be = three
    made = allocate(de, nl, be)
    assert made.number == "92000"
    assert [made.side(n.pk).relays for n in three] == [(msc(nl).pk,), (), (msc(be).pk,)]


def test_a_number_is_free_only_if_it_is_free_in_every_network_of_the_area(three):
    nl, de, be = three
    area("91000", sides=[side(be)])
    area("91001", sides=[side(de)])
    Reservation.objects.create(network=be, first="91002", last="91009")
    assert allocate(nl, de, be).number == "91010"
    assert allocate(nl, de).number == "91000"


def test_freed_numbers_are_reused_last_and_then_the_range_is_exhausted(three):
    nl, de, _ = three
    Reservation.objects.create(network=de, first="91003", last="91999")
    first, second = allocate(nl, de), allocate(nl, de)
    store.delete(second, "planner")
    store.delete(first, "planner")
    assert [allocate(nl, de).number for _ in range(3)] == ["91002", "91001", "91000"]
    with pytest.raises(allocation.RangeExhausted, match="91000 to 91999"):
        allocate(nl, de)


def test_an_area_that_cannot_work_is_refused(three):
    nl, de, be = three
    msc(be, "Second")
    for refused, reason in [
        (draft(nl), "at least two"),
        (draft(network("France"), de), "no AMNI"),
        (draft(nl, be), "choose its relay"),
        (replace(draft(nl, de), anchor=None), "needs one anchor"),
        (replace(draft(nl, de), anchor=msc(be).pk), "takes part"),
    ]:
        with pytest.raises(ValidationError, match=reason):
            allocation.allocate(refused, "planner")
    assert not Area.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_planners_who_all_saw_one_number_free_get_different_ones(three, monkeypatch):
    nl, de, be = three
    drafts = [draft(nl, de), draft(nl, be), draft(nl, de, be)] * 2
    together, thread, look = Barrier(len(drafts)), local(), allocation.free_numbers

    def look_together(*args):
        free = look(*args)
        if not hasattr(thread, "looked"):
            thread.looked = together.wait(30)
        return free

    def work(one):
        try:
            return allocation.allocate(one, "planner").number
        finally:
            connection.close()

    monkeypatch.setattr(allocation, "free_numbers", look_together)
    with ThreadPoolExecutor(len(drafts)) as pool:
        assert sorted(pool.map(work, drafts)) == [f"9100{n}" for n in range(6)]
    assert Area.objects.count() == Change.objects.filter(kind="area").count() == 6
