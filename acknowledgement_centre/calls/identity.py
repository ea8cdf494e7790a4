"""Leads between a call and the ids that it has had, which are the ids of its messages."""

from collections.abc import Collection

from acknowledgement_centre.calls.models import Attempt, CallEvent


def calls_of(anchors: Collection[int]) -> dict[int, int]:
    """The id of the call that now holds each of these messages."""
    attempts = Attempt.objects.filter(message__in=anchors)
    events = CallEvent.objects.filter(message__in=anchors)
    return dict(
        attempts.values_list("message", "confirmation__call").union(
            events.values_list("message", "call"), all=True
        )
    )


def anchors_of(calls: Collection[int]) -> dict[int, int]:
    """Every message of these calls, with the id of its call."""
    attempts = Attempt.objects.filter(confirmation__call__in=calls)
    events = CallEvent.objects.filter(call__in=calls)
    return dict(
        attempts.values_list("message", "confirmation__call").union(
            events.values_list("message", "call"), all=True
        )
    )
