"""Confirmations for the tests of pages, delivered through the real API."""

from datetime import UTC, datetime, timedelta

from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.confirmations.wire.uui import Report, encode

NOON = datetime(2025, 3, 3, 12, tzinfo=UTC)
PATH = "/api/v1/confirmations/"


def radio(msisdn, gc_ref="12345299", *, start=0, lasted=30, wait=5, at=NOON, **fields):
    """A radio that was in a call from `start` seconds after `at`, and confirms with no transit."""
    fields = {"initiator": False, "pl_call": 5, "cause": 0} | fields
    report = Report(t_dur=lasted * 10, t_rel=wait * 10, gc_ref=gc_ref, **fields)
    received = at + timedelta(seconds=start + lasted + wait)
    return {"msisdn": str(msisdn), "uui": encode(report).hex(), "received_at": received.isoformat()}


def deliver(api, *radios):
    answer = api.post(PATH, list(radios))
    assert answer.status_code < 300, answer.content
    interpret_pending()


def send(centre, *radios):
    status, answers = centre.request(PATH, list(radios), role="gateway")
    assert status < 300, answers


def lately():
    """Late enough to top a board that other tests have used."""
    return datetime.now(UTC) - timedelta(seconds=45)
