"""Maps between a call and its former ids. Each of those is the id of one of its messages."""

from collections.abc import Collection

from django.db.models import Exists, F, OuterRef, QuerySet

from acknowledgement_centre.calls.models import Attempt, Call, CallEvent


def calls_of(anchors: Collection[int]) -> dict[int, int]:
    """For each of these messages, the id of the call that it belongs to now."""
    return _leads(
        Call.objects.filter(id__in=anchors),
        Attempt.objects.filter(message__in=anchors),
        CallEvent.objects.filter(message__in=anchors),
    )


def anchors_of(calls: Collection[int]) -> dict[int, int]:
    """Every message whose id leads to one of these calls, with the id of that call."""
    return _leads(
        Call.objects.filter(id__in=calls),
        Attempt.objects.filter(confirmation__call__in=calls),
        CallEvent.objects.filter(call__in=calls),
    )


def _leads(
    calls: QuerySet[Call], attempts: QuerySet[Attempt], events: QuerySet[CallEvent]
) -> dict[int, int]:
    # A call's own id stays with it, also when a correction has moved that message elsewhere.
    attempts = attempts.filter(~Exists(Call.objects.filter(id=OuterRef("message"))))
    return dict(
        attempts.values_list("message", "confirmation__call").union(
            events.values_list("message", "call"),
            calls.annotate(same=F("id")).values_list("id", "same"),
            all=True,
        )
    )
