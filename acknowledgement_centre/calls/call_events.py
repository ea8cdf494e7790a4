"""The start and end of calls, as a switch or a dispatcher system posts them."""

import json
from datetime import datetime
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from ac_core.api.batches import read_batch
from ac_core.api.fields import ZonedTimeField
from acknowledgement_centre.confirmations.api.serializers import DigitsField, MsisdnField
from acknowledgement_centre.confirmations.delivery import MAX_ITEM
from acknowledgement_centre.confirmations.intake import Arrival
from acknowledgement_centre.confirmations.models import Kind, Transport
from acknowledgement_centre.confirmations.wire.uui import Answer

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


class CallReportSerializer(serializers.Serializer):
    """The start or the end of a call."""

    # Stored messages are read through this again on `rebuild`: never make it stricter.
    event = serializers.ChoiceField(["start", "end"])
    gc_ref = DigitsField(8)
    at = ZonedTimeField(**_OPTIONAL, help_text="When it happened. The default is now.")
    msisdn = MsisdnField(15, **_OPTIONAL, allow_blank=True, help_text="Of who started the call.")
    fnr = DigitsField(15, **_OPTIONAL, allow_blank=True)
    pl_call = serializers.IntegerField(min_value=0, max_value=255, **_OPTIONAL)
    switch_call_id = serializers.CharField(
        max_length=128, **_OPTIONAL, allow_blank=True, help_text="The same in start and end."
    )


_REPORT = CallReportSerializer()


def arrivals_from(body: Any, peer: str, now: datetime) -> list[Arrival]:
    """Converts all items, or raises an error that gives the faults under each item's index."""
    if not isinstance(body, list):
        return [_arrival(body, peer, now)]
    return read_batch(body, "call events", lambda item: _arrival(item, peer, now))


def _arrival(item: Any, peer: str, now: datetime) -> Arrival:
    if not isinstance(item, dict):
        raise ValidationError({"detail": "Expected an object with event and gc_ref."})
    raw = json.dumps(item, separators=(",", ":")).encode()
    if len(raw) > MAX_ITEM:
        raise ValidationError({"detail": f"One call event holds at most {MAX_ITEM} octets."})
    msisdn = _REPORT.run_validation(item).get("msisdn") or ""
    return Arrival(now, Transport.HTTP, peer, msisdn, None, raw, Answer.ACK, "", Kind.CALL_EVENT)


def stored_fields(raw: bytes) -> dict[str, Any]:
    return dict(_REPORT.run_validation(json.loads(raw)))
