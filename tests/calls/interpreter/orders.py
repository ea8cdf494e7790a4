"""Delivers the same messages in several ways, which must all give the same calls."""

from random import Random

from django.db import transaction

from acknowledgement_centre.calls.interpreter.batches import rebuild
from acknowledgement_centre.calls.models import Call, Confirmation
from tests.calls.interpreter.evidence import deliver, derived, heard, reported


def switch(start, end, **fields):
    return reported("start", start, **fields), reported("end", end, **fields)


def usual(start, end, **fields):
    return heard("1", start, end, initiator=True, **fields), heard("2", start, end, **fields)


def in_any_order(messages, *fields):
    """These fields of each call, oldest first. The last delivery stays in the database."""
    messages, results = list(messages), []
    for order in (messages[::-1], Random(1).sample(messages, len(messages)), messages):
        with transaction.atomic():
            for message in order:
                deliver(message)
            before = derived()
            rebuild()
            assert derived() == before
            calls = list(Call.objects.order_by("started_at").values_list(*fields))
            marks = Confirmation.objects.order_by("received_at", "msisdn")
            results.append((calls, list(marks.values_list("doubts", "placement_doubtful"))))
            transaction.set_rollback(order is not messages)
    assert results == [results[0]] * len(results)
    return results[0][0]
