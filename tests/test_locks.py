"""Every advisory lock takes its key from one enum, so that no two jobs share a key by chance."""

import ast
import re
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest
from django.db import OperationalError, connections, transaction
from django.utils import timezone

from ac_core.db import sql
from ac_core.db.locks import Lock
from acknowledgement_centre.evidence.chain import sealing
from harness.centre import CHECKOUT
from sectors.broadcast.models import Schedule
from sectors.broadcast.scheduling import store
from tests.release.surface import PACKAGES
from tests.support import sealed

TAKES_A_LOCK = re.compile(r"pg_(try_)?advisory_(xact_)?(un)?lock(_shared)?\(")
EXEMPT = {
    "ac_core/db/locks.py",  # these two take a `Lock` as an argument
    "ac_core/processes/failover.py",
    "tabular/importing/importer.py",  # derives a key from each importer's name
}


@contextmanager
def held_elsewhere(lock):
    with closing(connections.create_connection("default")) as other, other.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [lock])
        yield
        cursor.execute("SELECT pg_advisory_unlock_all()")


def save_a_schedule():
    now = timezone.now()
    row = Schedule(name="Works", all_cells=True, starts_at=now, ends_at=now + timedelta(hours=1))
    with transaction.atomic():
        sql.execute("SET LOCAL lock_timeout = '200ms'")
        store.save(row, "planner")


def test_saving_a_schedule_does_not_wait_for_sealing(transactional_db):
    sealed.store(1)
    with held_elsewhere(Lock.SEALING):
        assert not sealing.seal_pending()
        save_a_schedule()
    assert Schedule.objects.count() == 1


def test_sealing_does_not_wait_for_the_saving_of_a_schedule(transactional_db):
    sealed.store(1)
    with held_elsewhere(Lock.SCHEDULES):
        with pytest.raises(OperationalError, match="lock timeout"):
            save_a_schedule()
        assert sealing.seal_pending()


@pytest.mark.parametrize("lock", Lock)
def test_every_kind_of_cursor_sends_a_key_as_its_number(db, lock):
    query = "SELECT %s + 0"
    assert sql.fetch(query, [lock]) == [(lock.value,)]
    assert sql.fetch_raw(query, lock) == [(lock.value,)]
    assert sql.execute_binary(query, lock).fetchall() == [(lock.value,)]


def keyless_statements(source):
    """The lines of the statements that take an advisory lock and name no member of `Lock`."""
    return [
        node.lineno
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Expr | ast.Assign | ast.AnnAssign | ast.Return)
        and TAKES_A_LOCK.search(text := ast.unparse(node))
        and not re.search(r"\bLock\.[A-Z]", text)
    ]


def test_no_advisory_key_stands_outside_the_enum():
    assert keyless_statements('run("SELECT pg_advisory_lock(%s)", [_KEY])') == [1]
    found = {
        name: lines
        for package in PACKAGES
        for path in (CHECKOUT / package).rglob("*.py")
        if (name := str(path.relative_to(CHECKOUT))) not in EXEMPT
        and (lines := keyless_statements(path.read_text()))
    }
    assert found == {}
