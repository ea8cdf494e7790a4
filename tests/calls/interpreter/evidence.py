"""Stores messages as a listener would, and reads back what was derived."""

from datetime import UTC, datetime, timedelta

from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Attempt, Call, CallEvent, Confirmation, Unreadable
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.wire import uui

NOON = datetime(2025, 3, 1, 12, tzinfo=UTC)


def at(seconds):
    return NOON + timedelta(seconds=seconds)


def octets(msisdn, content, received):
    answer, fault = intake.judge(content)
    return intake.Arrival(at(received), "sip-udp", "peer", msisdn, content, b"", answer, fault)


def heard(msisdn, start, end, *, wait=5, transit=0, **fields):
    """A radio that was in a call from `start` to `end` and sends `wait` seconds later."""
    report = {
        "initiator": False,
        "t_dur": round((end - start) * 10),
        "t_rel": round(wait * 10),
        "pl_call": 5,
        "cause": 0,
        "gc_ref": "12345299",
    }
    return octets(msisdn, uui.encode(uui.Report(**report | fields)), end + wait + transit)


def reported(event, seconds, **fields):
    """The switch's report of a start or an end."""
    body = {"event": event, "gc_ref": "12345299", "at": at(seconds).isoformat()} | fields
    return call_events.arrivals_from(body, "switch", at(seconds))[0]


def deliver(*arrivals):
    intake.store(arrivals)
    while interpret_pending():
        pass


def derived():
    models = Call, Confirmation, Attempt, Unreadable, CallEvent
    return [list(model.objects.order_by("pk").values()) for model in models]
