from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from numbering import history, networks
from numbering.areas import store
from numbering.models import Msc
from tests.numbering import factories as make

pytestmark = pytest.mark.django_db(transaction=True)


def winners(*acts):
    start = Barrier(len(acts))

    def run(act):
        try:
            connection.ensure_connection()
            start.wait()
            act()
            return True
        except (history.Conflict, ValidationError):
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(len(acts)) as pool:
        return [place for place, won in enumerate(pool.map(run, acts)) if won]


def test_of_planners_who_save_at_once_exactly_one_wins():
    area = make.area()
    [won] = winners(*(partial(store.save, [replace(area, name=f"{n}")], f"{n}") for n in range(6)))
    assert [(stored.name, stored.version) for stored in store.load()] == [(f"{won}", 2)]
    assert [change.actor for change in history.changes_of("area", area.id)] == [f"{won}", "planner"]


def test_an_msc_is_either_deleted_or_made_a_relay():
    anchor = make.msc()
    for number in range(10000, 10008):
        relay = make.msc(name=f"Relay {number}")
        sides = [make.side(relays=[relay])]
        assert (
            len(
                winners(
                    partial(make.area, str(number), sides=sides, anchor=anchor),
                    partial(networks.delete_msc, relay, "ann"),
                )
            )
            == 1
        )
    assert Msc.objects.count() == len(store.load()) + 1
