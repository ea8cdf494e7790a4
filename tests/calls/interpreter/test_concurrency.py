from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import cycle

import psycopg
import pytest
from django.db import connection

from acknowledgement_centre.calls.interpreter.batches import interpret_pending, rebuild
from acknowledgement_centre.calls.interpreter.storage import RecentReadings
from acknowledgement_centre.calls.models import Call, Event
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Pending
from tests.calls.interpreter.evidence import deliver, derived, heard

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_message_that_commits_after_a_higher_id_is_not_skipped():
    with closing(psycopg.connect(**connection.get_connection_params())) as slow:
        with slow.cursor().copy(intake.COPY_SQL) as copy:
            copy.set_types(intake.COPY_TYPES)
            copy.write_row(heard("31", 0, 30))
        deliver(heard("32", 0, 30))
        known_as = Call.objects.get().id
        slow.commit()
    deliver()
    assert Call.objects.once_known_as(known_as).get().confirmation_count == 2


def test_several_interpreters_count_nothing_twice_and_number_events_without_a_gap():
    intake.store(heard(str(n), 0, 30, gc_ref=f"1234{n % 5}299") for n in range(200))

    def interpret(_):
        with closing(connection):
            while Pending.objects.exists():
                interpret_pending(limit=7)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(interpret, range(3)))
    assert [call.confirmation_count for call in Call.objects.all()] == [40] * 5
    numbers = sorted(Event.objects.values_list("number", flat=True))
    assert numbers == list(range(1, len(numbers) + 1))


def test_an_interpreter_that_remembers_its_messages_also_sees_those_of_another():
    radios = [heard(str(31840000000 + n), 0, 30) for n in range(9)]
    intake.store(radios + radios[:3])
    turns = cycle([RecentReadings(), RecentReadings(), None])
    while interpret_pending(2, next(turns)):
        pass
    assert Call.objects.get().confirmation_count == 9
    in_turns = derived()
    rebuild()
    assert derived() == in_turns
